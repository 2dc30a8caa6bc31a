import assert from "node:assert/strict";
import { execFile, spawn } from "node:child_process";
import { cp, mkdir, readFile } from "node:fs/promises";
import { join } from "node:path";
import { it } from "node:test";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { eventually, startServer } from "../../../tests/support/server.mjs";

const run = promisify(execFile);
const root = fileURLToPath(new URL("..", import.meta.url));

/** What a user of each library has installed, besides this package. */
const installs = { apollo: ["@apollo/client", "rxjs"], urql: ["@urql/core", "@urql/exchange-graphcache"] };

for (const [library, own] of Object.entries(installs)) {
  it(`the packed client runs the ${library} example in an empty project`, async (t) => {
    const server = await startServer({ args: ["--demo"] });
    t.after(() => server.stop());
    const project = server.folder;
    const modules = join(project, "node_modules");
    const installed = join(modules, "@orgline/client");
    await mkdir(installed, { recursive: true });
    const packed = await run("npm", ["pack", "--ignore-scripts", "--json", "--pack-destination", project], {
      cwd: root,
    });
    await run("tar", [
      "xzf",
      join(project, JSON.parse(packed.stdout)[0].filename),
      "-C",
      installed,
      "--strip-components=1",
    ]);

    // Copied in place of an install, which would need the network. The other library is not there to lean on.
    /** @param {string} folder */
    const dependencies = async (folder) =>
      Object.keys(JSON.parse(await readFile(join(folder, "package.json"), "utf8")).dependencies ?? {});
    const needed = new Set([...own, "graphql", "ws", ...(await dependencies(installed))]);
    for (const name of needed) {
      await cp(join(root, "node_modules", name), join(modules, name), {
        recursive: true,
        filter: (path) => !/\.(map|c?ts)$/.test(path),
      });
      for (const next of await dependencies(join(modules, name))) needed.add(next);
    }
    await cp(join(root, "examples", `${library}.js`), join(project, "example.mjs"));

    const env = { ORGLINE_URL: server.url, ORGLINE_TOKEN: server.token };
    const example = spawn(process.execPath, ["example.mjs"], { cwd: project, env });
    t.after(() => example.kill());
    let output = "";
    for (const stream of [example.stdout, example.stderr]) stream.on("data", (chunk) => (output += chunk));
    await eventually(() => assert.match(output, /^Priya Nair: .* > Engineering > Platform\n$/));
    await server.graphql(`mutation { moveUnit(input: { id: "platform", parent: "operations" }) { revision } }`);
    await eventually(() => assert.match(output, /\nPriya Nair: .* > Operations > Platform\n$/));
  });
}
