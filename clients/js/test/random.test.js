import assert from "node:assert/strict";
import { it } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { startApp } from "./support/app.js";
import { libraries } from "./support/libraries.js";
import { randomSource, seedsOr } from "./support/random.js";

const QUERIES = [
  "{ organizations { nodes { id name descendants { nodes { id namePath depth parent { id } } } } } }",
  "{ units(sort: NAME) { nodes { id name memberCount(deep: true) chiefs { id name } } } }",
  "{ people { totalCount } }",
  "{ people { nodes { id name attributes memberships { jobTitle primary unit { id name } } } } }",
  `{ person(id: "ada") { id flatGroups { id name } reportingLine { id name } can(namespace: "wiki", resource: "pages:1") } }`,
  `{ person(id: "cy") { id name principals resources { code actions via { id name } } } }`,
  `{ person(id: "dee") { name primaryUnit { name memberCount } } }`,
  `{ personByLogin(login: "KIM") { id login jobTitle } }`,
  "{ topManagers { nodes { id reports(sort: NAME) { nodes { id name manager { id } } } } } }",
  `{ group(id: "makers") { id memberCount(deep: true) members(deep: true) { nodes { id name } } } }`,
  `{ group(id: "leads") { id name entries { nodes { id key ... on Unit { namePath } } } } }`,
  `{ search(text: "zhang") { nodes { id name } } }`,
  `{ peopleWhoCan(namespace: "wiki", resource: "pages:1") { nodes { id } } }`,
  `{ review(person: "bo", rules: [{ covers: [{ person: "bo" }], reviewers: [{ superior: 1 }, { chief: 1 }] }]) {
    outcome reviewers { person { id name } } } }`,
  "{ sites { id title } reviewerTables { id name rules { covers { id name } } } }",
  "{ asOf(revision: 1) { people { nodes { id name } } } }",
  "{ revision history(first: 2) { nodes { revision events { summary } } } }",
];

const APPLY = `mutation ($changes: [Change!]!, $dryRun: Boolean!) {
  apply(changes: $changes, options: { dryRun: $dryRun }) { directory { people { nodes { id name } } } }
}`;
const RENAME = `mutation ($name: String!) {
  updatePerson(input: { id: "ada", name: $name }) { person { id name flatGroups { id name } } }
}`;

const seeds = seedsOr([1, 2]);

for (const [name, library] of Object.entries(libraries)) {
  for (const seed of seeds) {
    it(`${name} equals the server after random writes, drops and a restart (seed ${seed})`, async (t) => {
      const app = await startApp(t, library);
      const random = randomSource(seed);
      const delays = randomSource(seed + 1000);
      app.network.beforeArrival = () => sleep(delays.pick([0, 0, 5, 30]));
      const screens = QUERIES.map((query) => ({ query, watched: app.watch(query) }));

      /** @param {number} count */
      async function write(count) {
        for (let n = 0; n < count; n++) {
          await app.server.apply(random.change()).catch((failure) => assert.ok(failure.errors, failure));
        }
      }
      // The application's own operations may be refused or cut off; its cache must be right either way.
      const disturbances = [
        () => app.feedRoute.drop(),
        () => app.queryRoute.drop(),
        () => app.feedRoute.outage(() => write(4)),
        () => app.queryRoute.outage(() => write(4)),
        () =>
          app.mutate(APPLY, { changes: [random.change()], dryRun: random.pick([true, false]) }).catch(() => undefined),
        () => app.mutate(RENAME, { name: `Ada ${random.below(100)}` }).catch(() => undefined),
        async () => {
          const screen = random.pick(screens);
          screen.watched.close();
          await write(2);
          screen.watched = app.watch(screen.query);
        },
      ];

      for (let round = 0; round < 8; round++) {
        for (let step = 0; step < 5; step++) {
          await write(3);
          await random.pick(disturbances)();
        }
        if (round === 2 || round === 5) {
          await app.server.restart({ signal: round === 2 ? "SIGTERM" : "SIGKILL" });
          await write(5);
        }
        await app.caughtUp();
        for (const { watched } of screens) await watched.isFresh();
      }
      assert.ok((await app.server.graphql("{ revision }")).revision > 40, "most rounds must commit something");
    });
  }
}
