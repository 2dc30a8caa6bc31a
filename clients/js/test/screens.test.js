// What is on screen stays until its replacement is there.
import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { gql } from "@apollo/client";
import { getIntrospectionQuery } from "graphql";
import { eventually } from "../../../tests/support/server.mjs";
import { startApp } from "./support/app.js";
import { apollo, libraries, urql } from "./support/libraries.js";
import { showList } from "./support/list.js";

const ADA = `{ person(id: "ada") { id name } }`;
const RENAME = `mutation ($name: String!, $key: String) {
  updatePerson(input: { id: "ada", name: $name }, options: { idempotencyKey: $key }) { person { id name } }
}`;

/**
 * Without the values that repeat the one before.
 * @param {unknown[]} values
 */
const changes = (values) => values.filter((value, index) => index === 0 || value !== values[index - 1]);

/** @param {import("node:test").TestContext} t */
const startApollo = (t) => startApp(t, (wiring) => apollo(wiring, { joinPages: "by policy" }), { people: 30 });

/**
 * The names that a fragment on a person shows, as `useFragment` would.
 * @param {Awaited<ReturnType<typeof startApollo>>} app
 * @param {string} id
 */
function watchName(app, id) {
  /** @type {unknown[]} */
  const names = [];
  const fragment = gql("fragment Named on Person { name }");
  const watched = app.library.client.watchFragment({ fragment, from: { __typename: "Person", id } });
  app.closeAtEnd(watched.subscribe(({ data }) => names.push(/** @type {{ name?: string }} */ (data).name)));
  return names;
}

describe("an Apollo fragment", () => {
  for (const [list, args] of Object.entries({ "that the name reorders": "sort: NAME", "in the usual order": "" })) {
    it(`on page 2 of a list ${list} shows the old name until the new one is there`, async (t) => {
      const app = await startApollo(t);
      const people = await showList(app, { args });
      await people.scrollTo(20);
      const names = watchName(app, "p15");
      await app.server.rename("p15", "Zoe");
      await people.shows(20);
      await eventually(() => assert.deepEqual(changes(names), ["Person 15", "Zoe"]));
    });
  }

  it("stays fresh when no query shows its person, and through an outage", async (t) => {
    const app = await startApollo(t);
    await app.query(ADA);
    const names = watchName(app, "ada");
    await app.queryRoute.outage(async () => {
      await app.server.rename("ada", "Ada Amari");
      await eventually(() => assert.ok(app.network.requests.length > 2));
    });
    await eventually(() => assert.deepEqual(changes(names), ["Ada", "Ada Amari"]));
  });

  it("loses its data when its person is removed", async (t) => {
    const app = await startApollo(t);
    await app.query(ADA);
    const names = watchName(app, "ada");
    await app.server.apply({ removePerson: { id: "ada" } });
    await eventually(() => assert.deepEqual(changes(names), ["Ada", undefined]));
  });
});

for (const [write, key] of Object.entries({ "an optimistic write": undefined, "one with an idempotency key": "k" })) {
  describe(write, () => {
    const person = { __typename: "Person", id: "ada", name: "Ada Amari" };
    const payload = { __typename: "PersonResult", person };

    /**
     * @param {import("./support/app.js").App} app
     * @param {() => Promise<unknown>} rename
     * @param {unknown[][]} others Further names on screen.
     */
    async function showsTheNewNameAtOnce(app, rename, ...others) {
      const list = await showList(app);
      const single = app.watch(ADA);
      await single.isFresh();
      const screens = () => [
        list.screens.map(([first]) => first?.name),
        single.shown.map((data) => data?.person.name),
        ...others,
      ];
      const areRight = () => screens().forEach((names) => assert.deepEqual(changes(names), ["Ada", "Ada Amari"]));
      // Neither the feed nor the answer can have brought the name.
      const held = app.holdNextAnswer(/mutation/);
      /** @type {Promise<unknown> | undefined} */
      let written;
      await app.feedRoute.outage(async () => {
        written = rename();
        await held;
        await eventually(areRight);
      });
      await app.caughtUp();
      (await held)();
      await written;
      await list.shows(10);
      await single.isFresh();
      areRight();
      assert.equal((await app.query(ADA)).person.name, "Ada Amari");
    }

    it("shows the new name at once in Apollo, and never the old one or none after it", async (t) => {
      const app = await startApollo(t);
      await app.query(ADA);
      const variables = { name: "Ada Amari", key };
      const options = { mutation: gql(RENAME), variables, optimisticResponse: { updatePerson: payload } };
      await showsTheNewNameAtOnce(app, () => app.library.client.mutate(options), watchName(app, "ada"));
    });

    it("shows the new name at once in urql, and never the old one or none after it", async (t) => {
      const cache = { optimistic: { updatePerson: () => payload } };
      const app = await startApp(t, (wiring) => urql(wiring, cache), { people: 30 });
      await showsTheNewNameAtOnce(app, () => app.mutate(RENAME, { name: "Ada Amari", key }));
    });
  });
}

for (const [name, library] of Object.entries(libraries)) {
  it(`${name} does not answer a new query with a row's value that is being replaced`, async (t) => {
    const app = await startApp(t, library, { people: 10 });
    const phone = `{ person(id: "ada") { id phone } }`;
    await app.query(phone);
    const list = await showList(app);
    const held = app.holdNextAnswer(/OrglinePatch/);
    await app.server.apply({ updatePerson: { id: "ada", phone: "1" } });
    const release = await held;
    assert.equal(list.rows()[0]?.phone, null);
    assert.equal((await app.query(phone)).person.phone, "1");
    release();
    await list.shows(10);
  });
}

it("Apollo gives a query that bypasses the cache the page that it asks for", async (t) => {
  const app = await startApollo(t);
  await (await showList(app)).scrollTo(30);
  const query = gql("{ people(sort: NAME, first: 10) { nodes { id } } }");
  const { data } = await app.library.client.query({ query, fetchPolicy: "no-cache" });
  assert.equal(/** @type {any} */ (data).people.nodes.length, 10);
});

it("urql with a schema does not show nulls for what it is fetching again", async (t) => {
  const schema = await (await startApp(t, urql)).server.graphql(getIntrospectionQuery());
  const app = await startApp(t, (wiring) => urql(wiring, { schema }));
  /** @type {unknown[]} */
  const names = [];
  const both = app.library.client.query(`{ ada: person(id: "ada") { id name } bo: person(id: "bo") { id } }`, {});
  app.closeAtEnd(both.subscribe(({ data }) => names.push(data.ada?.name)));
  await eventually(() => assert.deepEqual(names, ["Ada"]));
  await app.server.rename("ada", "Ada Amari");
  await eventually(() => assert.deepEqual(changes(names), ["Ada", "Ada Amari"]));
});

it("urql's results select what was asked, and a row that did not change stays the same object", async (t) => {
  const app = await startApp(t, urql);
  /** @type {any[]} */
  const lists = [];
  const people = app.library.client.query("{ people { nodes { id name } } }", {});
  app.closeAtEnd(people.subscribe(({ data }) => lists.push(data.people.nodes)));
  await eventually(() => assert.equal(lists.length, 1));
  await app.server.rename("bo", "Bo Brandt");
  await eventually(() => assert.deepEqual(lists.at(-1)[1], { id: "bo", name: "Bo Brandt" }));
  assert.equal(lists.at(-1)[0], lists[0][0]);
});
