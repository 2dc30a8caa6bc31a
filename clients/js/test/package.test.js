import assert from "node:assert/strict";
import { execFile, spawn } from "node:child_process";
import { cp, mkdtemp, readFile, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { after, it } from "node:test";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { currentBinary, eventually, startServer } from "../../../tests/support/server.mjs";

const run = promisify(execFile);
const root = fileURLToPath(new URL("..", import.meta.url));

/** @param {string} file */
const readJson = async (file) => JSON.parse(await readFile(file, "utf8"));

const { packages: locked } = await readJson(join(root, "package-lock.json"));

/** What a user of each library installs, besides this package and graphql. */
const installs = {
  apollo: ["@apollo/client", "rxjs"],
  urql: ["@urql/core", "@urql/exchange-graphcache"],
  tanstack: ["@tanstack/query-core"],
};

const shelf = await mkdtemp(join(tmpdir(), "orgline-package-"));
after(() => rm(shelf, { recursive: true }));
const packed = await run("npm", ["pack", "--ignore-scripts", "--json", "--pack-destination", shelf], { cwd: root });
const tarball = join(shelf, JSON.parse(packed.stdout)[0].filename);

/**
 * Installs the packed client as a user does. npm refuses peers that do not agree.
 * @param {string} project
 * @param {number} major Of graphql.
 * @param {string[]} libraries
 */
async function install(project, major, libraries) {
  await writeFile(join(project, "package.json"), JSON.stringify({ type: "module" }));
  const pinned = [...libraries, "ws"].map((name) => `${name}@${locked[`node_modules/${name}`].version}`);
  const flags = ["--prefer-offline", "--ignore-scripts", "--no-audit", "--no-fund"];
  await run("npm", ["install", "--prefix", project, ...flags, tarball, `graphql@${major}`, ...pinned]);
  const { version } = await readJson(join(project, "node_modules/graphql/package.json"));
  assert.equal(parseInt(version), major);
}

for (const major of [16, 17]) {
  for (const [library, own] of Object.entries(installs)) {
    it(`the packed client installs beside graphql ${major}, and runs the ${library} example`, async (t) => {
      const server = await startServer({ args: ["--demo"] });
      t.after(() => server.stop());
      const project = server.folder;
      // The other libraries are not there to lean on.
      await install(project, major, own);
      await cp(join(project, "node_modules/@orgline/client/examples", `${library}.js`), join(project, "example.mjs"));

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
}

// The examples never make the client write a document of its own, as a refresh of several pages or a patch does.
it("lists are refreshed and patched with graphql 17", async () => {
  const project = join(shelf, "clients/js");
  await cp(join(root, "test"), join(project, "test"), { recursive: true });
  await cp(join(root, "../../tests/support"), join(shelf, "tests/support"), { recursive: true });
  await install(project, 17, Object.values(installs).flat());
  // Without the variable that tells a process to report to this one.
  const env = { ...process.env, NODE_TEST_CONTEXT: undefined, ORGLINE_BIN: resolve(currentBinary), SEEDS: "1" };
  const args = ["--test-reporter=tap", "test/random-lists.test.js"];
  const { stdout } = await run(process.execPath, args, { cwd: project, env });
  assert.match(stdout, /^# pass 3$/m);
});
