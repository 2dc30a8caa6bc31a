import assert from "node:assert/strict";
import { readdir } from "node:fs/promises";
import { join } from "node:path";
import { it } from "node:test";
import { readApi, rustBreaks } from "./rust/breaks.js";
import { root, scratchFolder } from "./support/files.js";
import { output } from "./support/programs.js";
import { release } from "./support/release.js";

it("the libraries keep the release's public API", async (t) => {
  const current = await scratchFolder(t);
  await output(join(root, "tests/promises/rust/describe"), [current], { cwd: root });
  assert.deepEqual(await rustBreaks(release.api, current), []);
});

it("every library of the release is described", async () => {
  const { facts } = await readApi(release.api);
  const libraries = (await readdir(join(release.source, "crates"))).filter((name) => name !== "orgline");
  for (const library of libraries) {
    const prefix = `struct ${library.replace("-", "_")}::`;
    assert.ok(
      [...facts].some((fact) => fact.startsWith(prefix)),
      library,
    );
  }
});
