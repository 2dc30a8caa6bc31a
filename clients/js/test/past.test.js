import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { parse } from "graphql";
import { visitAnswer } from "../dist/answers/answer.js";
import { startApp } from "./support/app.js";
import { startCompany } from "./support/company.js";
import { normalizingLibraries } from "./support/libraries.js";

const PRESENT = `{ person(id: "ada") { id name } }`;
const EVENTS = "events { ... on NodeAdded { node { id name } } }";
/** @param {string} options */
const renaming = (options) =>
  `updatePerson(input: { id: "ada", name: "Ada" }, options: ${options}) { person { id name } }`;
const RETRIED = `mutation { ${renaming(`{ idempotencyKey: "once" }`)} }`;
const FIRST_REVISION = "from: { revision: 1 }, to: { revision: 1 }";
const TENURE = "person { id name } periods { via { id name } }";

/** Ways to be told that the person who is now "Present" is called "Ada".
 * @type {Record<string, (app: Awaited<ReturnType<typeof startApp>>) => Promise<unknown>>} */
const otherTimes = {
  asOf: (app) => app.query(`{ asOf(revision: 1) { person(id: "ada") { id name } } }`),
  "asOf beside the present": (app) =>
    app.query(`{ person(id: "ada") { id name } then: asOf(revision: 1) { ...All } }
      fragment All on Directory { people { edges { node { id name } } } }`),
  history: (app) => app.query(`{ history { nodes { ${EVENTS} } } }`),
  diff: (app) => app.query("{ diff(from: 0, to: 1) { added { nodes { id name } } } }"),
  effectiveDiff: async (app) => {
    const { commit } = await app.server.graphql("{ commit(revision: 1) { time } }");
    return app.query(`{ effectiveDiff(from: "2000-01-01T00:00:00Z", to: "${commit.time}") {
      added { nodes { id name } } } }`);
  },
  "the details of a link": (app) => app.query("{ diff(from: 0, to: 1) { links { details { node { id name } } } } }"),
  membersDuring: (app) =>
    app.query(`{ membersDuring(node: { unit: "labs" }, ${FIRST_REVISION}) { nodes { ${TENURE} } } }`),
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

    it("keeps those who once had access apart from the present", async (t) => {
      const app = await startApp(t, library);
      const grant = { namespace: "wiki", resource: "pages" };
      await app.server.apply({ grant: { to: { person: "ada" }, ...grant } });
      await app.server.apply({ revoke: { from: { person: "ada" }, ...grant } });
      await app.server.rename("ada", "Present");
      await app.caughtUp();
      const present = app.watch(PRESENT);
      await present.isFresh();

      const { accessDuring } = await app.query(`{
        accessDuring(namespace: "wiki", resource: "pages", from: { revision: 1 }) { edges { node { ${TENURE} } } }
      }`);
      const ada = { id: "ada", name: "Ada" };
      assert.deepEqual(accessDuring.edges, [{ node: { person: ada, periods: [{ via: [ada] }] } }]);
      assert.equal((await app.query(PRESENT)).person.name, "Present");
      assert.deepEqual(new Set(present.shown.map(({ person }) => person.name)), new Set(["Present"]));
    });

    it("keeps a watched period fresh, and shares it between two selections", async (t) => {
      const app = await startApp(t, library);
      const period = `membersDuring(node: { unit: "labs" }, from: { revision: 1 })`;
      const people = app.watch(`{ ${period} { nodes { person { id name } periods { endedBy { revision } } } } }`);
      await people.isFresh();
      const count = app.watch(`{ ${period} { totalCount } }`);
      await count.isFresh();
      const requests = app.network.requests.length;
      await app.query(`{ ${period} { totalCount nodes { person { id name } } } }`);
      assert.equal(app.network.requests.length, requests);

      await app.server.apply(
        { moveUnit: { id: "optics", parent: "sales" } },
        { moveUnit: { id: "sales", parent: "labs" } },
      );
      await people.isFresh();
      await count.isFresh();
      await app.server.apply({ removeMembers: { unit: "optics", people: ["ada"] } });
      await app.server.rename("ada", "Present");
      await app.watch(PRESENT).isFresh();
      await people.isFresh();
      assert.equal(people.shown.at(-1).membersDuring.nodes[0].person.name, "Ada");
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

it("takes the people of an erasure for a snapshot", async (t) => {
  const server = await startCompany();
  t.after(() => server.stop());
  const text = `mutation { erasePeople(input: { ids: ["ada"] }) {
    __typename erasure { __typename people { __typename id name } } } }`;
  /** @type {unknown[]} */
  const snapshots = [];
  const answer = { query: parse(text), variables: {}, data: await server.graphql(text) };
  visitAnswer(answer, {
    read: ({ typename, id }) => assert.fail(`${typename} ${id} would be stored under its id`),
    snapshot: (object) => snapshots.push(object.__typename),
  });
  assert.deepEqual(snapshots, ["Person", "Erasure"]);
});
