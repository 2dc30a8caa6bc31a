import { mkdir, mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

/** The root of the working tree. */
export const root = fileURLToPath(new URL("../../..", import.meta.url));

/**
 * A folder that goes when the test ends.
 * @param {import("node:test").TestContext} t
 * @param {Record<string, string>} [files] the text of each file to put there, by its path
 */
export async function scratchFolder(t, files = {}) {
  const folder = await mkdtemp(join(tmpdir(), "orgline-promises-"));
  t.after(() => rm(folder, { recursive: true, force: true }));
  for (const [path, text] of Object.entries(files)) {
    const file = join(folder, path);
    await mkdir(dirname(file), { recursive: true });
    await writeFile(file, text);
  }
  return folder;
}
