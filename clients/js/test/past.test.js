import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { startApp } from "./support/app.js";
import { normalizingLibraries } from "./support/libraries.js";

const PRESENT = `{ person(id: "ada") { id name } }`;
const EVENTS = "events { ... on NodeAdded { node { id name } } }";
/** @param {string} options */
const renaming = (options) =>
  `updatePerson(input: { id: "ada", name: "Ada" }, options: ${options}) { person { id name } }`;
const RETRIED = `mutation { ${renaming(`{ idempotencyKey: "once" }`)} }`;

/** Ways to be told that the person who is now "Present" is called "Ada".
 * @type {Record<string, (app: Awaited<ReturnType<typeof startApp>>) => Promise<unknown>>} */
const otherTimes = {
  asOf: (app) => app.query(`{ asOf(revision: 1) { person(id: "ada") { id name } } }`),
  "asOf beside the present": (app) =>
    app.query(`{ person(id: "ada") { id name } then: asOf(revision: 1) { ...All } }
      fragment All on Directory { people { edges { node { id name } } } }`),
  history: (app) => app.query(`{ history { nodes { ${EVENTS} } } }`),
  diff: (app) => app.query("{ diff(from: 0, to: 1) { added { nodes { id name } } } }"),
  "a stream of commits": (app) => app.firstOf(`subscription { commits(after: 0) { ${EVENTS} } }`),
  "a dry run": (app) => app.mutate(`mutation { ${renaming("{ dryRun: true }")} }`),
  "a dry run by a variable": (app) =>
    app.mutate(`mutation ($o: WriteOptions) { ${renaming("$o")} }`, { o: { dryRun: true } }),
  "a dry run by a default": (app) => app.mutate(`mutation ($dry: Boolean! = true) { ${renaming("{ dryRun: $dry }")} }`),
  "a retried write": (app) => app.mutate(RETRIED),
};

for (const [name, library] of Object.entries(normalizingLibraries)) {
  describe(name, () => {
    it("keeps answers from other times apart from the present", async (t) => {
      const app = await startApp(t, library);
      await app.server.graphql(RETRIED);
      await app.server.rename("ada", "Present");
      await app.caughtUp();
      const present = app.watch(PRESENT);
      await present.isFresh();

      for (const [source, ask] of Object.entries(otherTimes)) {
        await t.test(source, async () => {
          assert.match(JSON.stringify(await ask(app)), /"name":"Ada"/);
          const requests = app.network.requests.length;
          assert.equal((await app.query(PRESENT)).person.name, "Present");
          assert.equal(app.network.requests.length, requests);
          assert.deepEqual(new Set(present.shown.map(({ person }) => person.name)), new Set(["Present"]));
        });
      }
    });

    it("keeps the present out of a watched past", async (t) => {
      const app = await startApp(t, library);
      const past = app.watch(`{ asOf(revision: 1) { person(id: "ada") { id name } } }`);
      const present = app.watch(PRESENT);
      await past.isFresh();
      await app.server.rename("ada", "Present");
      await present.isFresh();
      assert.deepEqual(new Set(past.shown.map(({ asOf }) => asOf.person.name)), new Set(["Ada"]));
    });
  });
}
