import assert from "node:assert/strict";
import { it } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { relayPagination } from "@urql/exchange-graphcache/extras";
import { parse } from "graphql";
import { eventually } from "../../../tests/support/server.mjs";
import { startApp } from "./support/app.js";
import { apollo, tanstack, urql } from "./support/libraries.js";
import { showList } from "./support/list.js";
import { randomSource, seedsOr } from "./support/random.js";

/** @import { Library, Wiring } from "./support/libraries.js" */

const PEOPLE = 150;

const RENAME = `mutation ($id: ID!, $name: String!, $key: String) {
  updatePerson(input: { id: $id, name: $name }, options: { idempotencyKey: $key }) { person { id name } }
}`;

/** @param {any} input */
const renamed = ({ id, name }) => ({ __typename: "PersonResult", person: { __typename: "Person", id, name } });

/** Each joins pages, and writes optimistically if it can. @type {Record<string, (wiring: Wiring) => Library>} */
const setUps = {
  apollo(wiring) {
    const library = apollo(wiring, { joinPages: "by policy" });
    /** @type {Library["mutate"]} */
    const mutate = (query, variables) => {
      const optimisticResponse = { updatePerson: renamed(variables) };
      return library.client.mutate({ mutation: parse(query), variables, optimisticResponse });
    };
    return { ...library, mutate };
  },
  urql: (wiring) =>
    urql(wiring, {
      resolvers: { Query: { people: relayPagination() }, Unit: { members: relayPagination() } },
      optimistic: { updatePerson: ({ input }) => renamed(input) },
    }),
  tanstack,
};

for (const [name, library] of Object.entries(setUps)) {
  for (const seed of seedsOr([1, 2])) {
    it(`${name}'s lists equal the server after random paging, writes and drops (seed ${seed})`, async (t) => {
      const app = await startApp(t, library, { people: PEOPLE });
      const random = randomSource(seed);
      const delays = randomSource(seed + 1000);
      const lists = [
        await showList(app),
        await showList(app, { args: "sort: CREATED_ASC", backward: true }),
        await showList(app, { unit: "sales", args: "sort: NAME_DESC" }),
      ];
      app.network.beforeArrival = () => sleep(delays.pick([0, 0, 10, 50]));

      const write = () => app.server.apply(random.listChange(PEOPLE)).catch((it) => assert.ok(it.errors, it));
      /** @type {Promise<unknown>[]} */
      const ownWrites = [];
      function rename() {
        const id = random.pick(random.pick(lists).rows()).id;
        const key = random.pick([null, `key${ownWrites.length}`]);
        // It may be refused or cut off; the screen must be right either way.
        ownWrites.push(app.mutate(RENAME, { id, name: `Person ${random.below(PEOPLE)}x`, key }).catch(() => undefined));
      }
      const more = () => random.pick(lists).more();
      const outage = () => app.feedRoute.outage(write);
      const steps = [write, write, write, write, more, more, more, rename, rename, outage, app.queryRoute.drop];

      for (let round = 0; round < 4; round++) {
        for (let step = 0; step < 15; step++) {
          await random.pick(steps)();
          await sleep(random.pick([0, 5, 20]));
        }
        await Promise.all(ownWrites);
        await app.caughtUp();
        for (const list of lists) {
          await eventually(async () => {
            const rows = list.rows();
            assert.deepEqual(rows, await list.fresh(rows.length));
          });
        }
      }
      for (const list of lists) list.neverShrankOrRepeated();
      assert.ok(lists.some((list) => list.rows().length > 20));
    });
  }
}
