import { cp, symlink } from "node:fs/promises";
import { join } from "node:path";
import { root } from "../support/files.js";
import { output } from "../support/programs.js";

const modules = join(root, "clients/js/node_modules");

/**
 * Compiles a copy of the client. Every copy gets the working tree's dependencies, so that their types compare.
 * @param {string} tree the root of a source tree
 * @param {string} folder
 */
export async function buildClient(tree, folder) {
  for (const name of ["package.json", "tsconfig.json", "src"]) {
    await cp(join(tree, "clients/js", name), join(folder, name), { recursive: true });
  }
  await symlink(modules, join(folder, "node_modules"));
  // The client's own tests check its types.
  await output(join(modules, ".bin/tsc"), ["--project", folder, "--noCheck"]);
}
