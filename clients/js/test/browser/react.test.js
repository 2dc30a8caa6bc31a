// The React examples in Chromium, scrolled under random writes and latency.
import assert from "node:assert/strict";
import { once } from "node:events";
import { createServer } from "node:http";
import { after, it } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { chromium } from "playwright-core";
import { findChromium } from "../../../../tests/support/chromium.mjs";
import { eventually } from "../../../../tests/support/server.mjs";
import { startCompany } from "../support/company.js";
import { randomSource, seedsOr } from "../support/random.js";

const PEOPLE = 200;

const { outputFiles } = await build({
  entryPoints: [fileURLToPath(new URL("page.js", import.meta.url))],
  bundle: true,
  format: "esm",
  jsx: "automatic",
  write: false,
});
const site = createServer((request, response) => {
  const isScript = request.url === "/page.js";
  response.setHeader("content-type", isScript ? "text/javascript" : "text/html");
  // Without scroll anchoring, new rows push the end of the list out of view until the test scrolls again.
  response.end(isScript ? outputFiles[0]?.text : `<!doctype html><body style="overflow-anchor: none">`);
});
await once(site.listen(0, "127.0.0.1"), "listening");
after(() => site.close());
const origin = `http://127.0.0.1:${/** @type {import("node:net").AddressInfo} */ (site.address()).port}`;

const browser = await chromium.launch({ executablePath: findChromium() });
after(() => browser.close());

/**
 * @param {import("node:test").TestContext} t
 * @param {"apollo" | "urql" | "tanstack"} library
 * @param {number} seed
 */
async function openApp(t, library, seed) {
  const server = await startCompany({ people: PEOPLE, args: ["--cors-origin", origin] });
  const page = await browser.newPage({ viewport: { width: 400, height: 200 } });
  t.after(async () => {
    await page.close();
    await server.stop();
  });
  /** @type {string[]} */
  const errors = [];
  page.on("pageerror", (error) => errors.push(String(error.stack)));
  await page.goto(origin);
  const token = await server.createToken(["READ"]);
  const settings = { library, url: `${server.url}/graphql`, token: token.secret, seed, script: "/page.js" };
  const app = await page.evaluateHandle(async (given) => {
    /** @type {typeof import("./page.js")} */
    const { start } = await import(given.script);
    return start(given);
  }, settings);

  const look = () =>
    app.evaluate(({ state, feed, rows, hasMore }) => {
      return { ...state, revision: feed.position?.revision, rows: rows(), hasMore: hasMore() };
    });

  /** Waits until nothing is on its way and the rows equal a fresh query, and returns what is shown. */
  async function comesToRest() {
    const { revision, people } = await server.graphql(
      "{ revision people(sort: NAME, first: 1000) { nodes { id name phone } } }",
    );
    /** @type {string[]} */
    const fresh = people.nodes.map((/** @type {any} */ it) => `${it.id}: ${it.name} ${it.phone ?? ""}`.trim());
    const screen = await eventually(async () => {
      const shown = await look();
      assert.deepEqual([shown.revision, shown.openRequests], [revision, 0]);
      assert.deepEqual(shown.rows, shown.hasMore ? fresh.slice(0, shown.rows.length) : fresh);
      return shown;
    });
    assert.deepEqual([...errors, ...screen.faults], []);
    return screen;
  }

  /** Gives the application another token, and revokes the one that its requests and its socket are using. */
  async function renewToken() {
    const { secret } = await server.createToken(["READ"]);
    await app.evaluate(({ state }, next) => (state.token = next), secret);
    await server.graphql("mutation ($id: ID!) { revokeToken(id: $id) }", { id: token.id });
  }

  /** @param {number} pixels */
  const scroll = (pixels) => page.evaluate((top) => globalThis.scrollBy({ top }), pixels);
  return { server, look, comesToRest, renewToken, scroll };
}

for (const library of /** @type {const} */ (["apollo", "urql", "tanstack"])) {
  for (const seed of seedsOr([1, 2, 3])) {
    it(`React with ${library} shows a fresh query's rows whenever it comes to rest (seed ${seed})`, async (t) => {
      const { server, look, comesToRest, renewToken, scroll } = await openApp(t, library, seed);
      const random = randomSource(seed);
      let screen = await comesToRest();
      for (let round = 0; round < 4; round++) {
        for (let step = 0; step < 12; step++) {
          await scroll(random.pick([-100, 100, 400]));
          await server.apply(random.listChange(PEOPLE)).catch((failure) => assert.ok(failure.errors, failure));
          await sleep(random.pick([0, 20, 80]));
          if (round === 1 && step === 6) await renewToken();
        }
        screen = await comesToRest();
      }
      assert.ok(screen.rows.length > 20, "pages must have been loaded under the writes");
      await eventually(async () => {
        await scroll(-100);
        await sleep(20);
        await scroll(10_000);
        assert.equal((await look()).hasMore, false);
      });
      await comesToRest();
    });
  }
}
