import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { isDeepStrictEqual } from "node:util";
import { parse } from "graphql";
import { eventually } from "../../../tests/support/server.mjs";
import { startApp } from "./support/app.js";
import { apollo, nodesOf, pagingLibraries, tanstack } from "./support/libraries.js";
import { listQuery, showList } from "./support/list.js";

/** With Ada and Bo, 61. */
const people = 59;

/** @type {(id: string, name?: string) => object} */
const hire = (id, name = id) => ({ createPerson: { id, name, unit: "sales" } });

/** @param {any[]} rows */
const idsOf = (rows) => rows.map(({ id }) => id);

/** @type {typeof pagingLibraries} */
const setUps = {
  ...pagingLibraries,
  "apollo with updateQuery": (wiring) => apollo(wiring, { joinPages: "by updateQuery" }),
};

for (const [name, library] of Object.entries(setUps)) {
  describe(name, () => {
    it("asks for each page once, and for no more than the page", async (t) => {
      const app = await startApp(t, library, { people });
      const list = await showList(app);
      await list.scrollTo(61);
      await list.shows(61);
      assert.equal(list.requests(), 7);
      assert.ok(app.network.documents.every((document) => document.includes("first: 10")));
    });

    for (const [commit, change] of Object.entries({
      "adds a row above": hire("new", "Aaron"),
      "removes a row above": { removePerson: { id: "p03" } },
      "moves a row from the page to the top": { updatePerson: { id: "p22", name: "Aaron" } },
    })) {
      it(`shows every person once, in order, when a commit ${commit} while a page is in flight`, async (t) => {
        const app = await startApp(t, library, { people });
        const list = await showList(app);
        await list.scrollTo(20);
        const held = app.holdNextAnswer();
        list.more();
        const release = await held;
        const before = await list.fresh(100);
        await app.server.apply(change);
        await app.caughtUp();
        await eventually(() => assert.equal(app.network.open, 1));
        release();
        await list.shows(30);
        await list.scrollTo(Infinity);
        await list.shows(100);
        list.neverShrankOrRepeated();
        // Not even for a moment was there a gap.
        const states = [before, await list.fresh(100)];
        const isWhole = (/** @type {unknown[]} */ screen) =>
          states.some((state) => isDeepStrictEqual(idsOf(screen), idsOf(state.slice(0, screen.length))));
        assert.deepEqual(
          list.screens.filter((screen) => !isWhole(screen)),
          [],
        );
      });
    }

    it("takes a page that is asked for while the list is being refreshed", async (t) => {
      const app = await startApp(t, library, { people });
      const list = await showList(app);
      await list.scrollTo(20);
      const held = app.holdNextAnswer();
      await app.server.apply(hire("new", "Aaron"));
      const release = await held;
      list.more();
      await eventually(() => assert.ok(list.requests() > 3));
      release();
      await list.shows(30);
      list.neverShrankOrRepeated();
    });

    it("leaves no gap when a page with the old cursor arrives after the refresh", async (t) => {
      const app = await startApp(t, library, { people });
      const list = await showList(app);
      await list.scrollTo(20);
      const refresh = app.holdNextAnswer();
      await app.server.apply(hire("new", "Aaron"));
      const releaseRefresh = await refresh;
      const page = app.holdNextAnswer();
      list.more();
      const releasePage = await page;
      releaseRefresh();
      await eventually(() => assert.equal(app.network.open, 1));
      releasePage();
      await list.shows(30);
      list.neverShrankOrRepeated();
    });

    it("keeps 50 rows and asks for no list through 100 phone edits elsewhere", async (t) => {
      const app = await startApp(t, library, { people });
      const list = await showList(app);
      await list.scrollTo(50);
      const before = app.network.documents.length;
      for (let n = 0; n < 100; n++) await app.server.apply({ updatePerson: { id: `p5${n % 9}`, phone: `${n}` } });
      await list.shows(50);
      assert.deepEqual(app.network.documents.slice(before), []);
    });

    it("fetches a changed field of a row on screen, and not the list", async (t) => {
      const app = await startApp(t, library, { people });
      const list = await showList(app);
      await list.scrollTo(50);
      for (let n = 0; n < 10; n++) await app.server.apply({ updatePerson: { id: `p${n % 4}${n}`, phone: `${n}` } });
      await list.shows(50);
      assert.equal(list.requests(), 5);
      list.neverShrankOrRepeated();
    });

    it("keeps a row's edit that comes while a page is in flight", async (t) => {
      const app = await startApp(t, library, { people });
      const list = await showList(app);
      await list.scrollTo(20);
      const held = app.holdNextAnswer(/query List/);
      list.more();
      const release = await held;
      await app.server.apply({ updatePerson: { id: "p03", phone: "3" } });
      await app.caughtUp();
      await eventually(() => assert.equal(app.network.open, 1));
      release();
      await list.shows(30);
      list.neverShrankOrRepeated();
    });

    it("refetches only the lists whose order or filter an edit can change", async (t) => {
      const app = await startApp(t, library, { people });
      const byName = await showList(app, { args: "sort: NAME" });
      const byAge = await showList(app, { args: "sort: CREATED_ASC" });
      const byText = await showList(app, { args: `filter: { text: "person" }` });
      const before = app.network.documents.length;
      await app.server.rename("p40", "Aaron");
      for (const list of [byName, byAge, byText]) await list.shows(10);
      const asked = app.network.documents.slice(before).map((document) => /NAME|CREATED|text/.exec(document)?.[0]);
      assert.deepEqual(asked.sort(), ["NAME", "text"]);
    });

    it("refreshes a stale list in one request, to the length that was loaded", async (t) => {
      const app = await startApp(t, library, { people });
      const list = await showList(app);
      await list.scrollTo(50);
      await app.server.apply(hire("new", "Aaron"));
      await list.shows(50);
      assert.equal(list.requests(), 6);
      await app.server.apply({ removePerson: { id: "p10" } }, { removePerson: { id: "p30" } });
      await list.shows(50);
      await list.scrollTo(60);
      await list.shows(60);
      assert.equal(list.requests(), 8);
      list.neverShrankOrRepeated();
    });

    it("goes on when a whole page of newcomers has pushed its rows down", async (t) => {
      const app = await startApp(t, library, { people });
      const list = await showList(app);
      await list.scrollTo(30);
      await app.server.apply(...Array.from({ length: 10 }, (_, n) => hire(`new${n}`, `Aaron ${n}`)));
      await eventually(() => assert.equal(list.rows()[0]?.id, "new0"));
      await list.scrollTo(Infinity);
      await list.shows(71);
    });

    it("keeps its last row when someone joins a list that was loaded to its end", async (t) => {
      const app = await startApp(t, library, { people: 28 });
      const list = await showList(app);
      await list.scrollTo(30);
      await app.server.apply(hire("new", "Aaron"));
      await list.shows(31);
    });

    it("keeps its rows while a refresh fails, and its length afterwards", async (t) => {
      const app = await startApp(t, library, { people });
      const list = await showList(app);
      await list.scrollTo(30);
      await app.queryRoute.outage(async () => {
        await app.server.apply(hire("new", "Aaron"));
        await eventually(() => assert.ok(list.requests() > 4));
      });
      await list.shows(30);
      list.neverShrankOrRepeated();
    });

    it("keeps its rows when a further page fails", async (t) => {
      const app = await startApp(t, library, { people });
      const list = await showList(app);
      await list.scrollTo(20);
      await app.queryRoute.outage(async () => {
        list.more();
        await eventually(() => assert.ok(list.requests() > 2 && app.network.open === 0));
      });
      await list.scrollTo(30);
      await list.shows(30);
      list.neverShrankOrRepeated();
    });

    it("leaves no gap when it pages while the feed is away", async (t) => {
      const app = await startApp(t, library, { people });
      const list = await showList(app);
      await list.scrollTo(20);
      await app.feedRoute.outage(async () => {
        await eventually(() => assert.equal(app.feed.status, "offline"));
        await app.server.apply(hire("new", "Aaron"));
        await list.scrollTo(30);
      });
      await list.shows(30);
      list.neverShrankOrRepeated();
    });
  });
}

for (const [name, library] of Object.entries(pagingLibraries)) {
  describe(name, () => {
    for (const [kind, choice] of Object.entries({
      "that is paged backward": { backward: true },
      "of a unit's members": { unit: "acme", args: "deep: true, sort: NAME_DESC" },
    })) {
      it(`keeps the pages of a list ${kind}`, async (t) => {
        const app = await startApp(t, library, { people });
        const list = await showList(app, choice);
        await list.scrollTo(30);
        await app.server.apply(hire("last", "Zoe"));
        await list.shows(30);
        app.overtakeNextAnswer(() => app.server.apply(hire("later", "Zara")));
        await list.scrollTo(40);
        await list.shows(40);
        list.neverShrankOrRepeated();
      });
    }

    it("goes on patching rows after a query has left the screen in flight", async (t) => {
      const app = await startApp(t, library, { people });
      const list = await showList(app);
      const held = app.holdNextAnswer();
      const gone = app.watch("{ revision }");
      const release = await held;
      gone.close();
      release();
      await app.server.apply({ removePerson: { id: "p03" } });
      await list.shows(10);
      await app.server.apply({ updatePerson: { id: "p04", phone: "4" } });
      await list.shows(10);
    });

    it("shows a list right when it comes back on screen after it went stale", async (t) => {
      const app = await startApp(t, library, { people });
      const first = await showList(app);
      first.close();
      await app.server.apply(hire("new", "Aaron"));
      await app.caughtUp();
      const second = await showList(app);
      await second.scrollTo(30);
      await second.shows(30);
    });
  });
}

it("apollo keeps a list that began in the middle and grew at both ends", async (t) => {
  const app = await startApp(t, (wiring) => apollo(wiring, { joinPages: "by policy" }), { people });
  const { people: head } = await app.server.graphql("{ people(sort: NAME, first: 22) { pageInfo { endCursor } } }");
  const query = parse(`query ($first: Int! = 10, $after: String, $last: Int, $before: String) {
    people(sort: NAME, first: $first, after: $after, last: $last, before: $before) {
      edges { node { id } }
      pageInfo { startCursor endCursor }
    }
  }`);
  const observed = app.library.client.watchQuery({ query, variables: { after: head.pageInfo.endCursor } });
  app.closeAtEnd(observed.subscribe(() => undefined));
  const list = () => /** @type {any} */ (observed.getCurrentResult().data).people;
  /** @type {(first: string, last: string) => Promise<void>} */
  const spans = (first, last) =>
    eventually(() => {
      const ids = nodesOf(list()).map((/** @type {any} */ { id }) => id);
      assert.deepEqual([ids[0], ids.at(-1)], [first, last]);
    });
  await spans("p20", "p29");
  await observed.fetchMore({ variables: { after: list().pageInfo.endCursor } });
  await spans("p20", "p39");
  await observed.fetchMore({ variables: { after: null, last: 10, before: list().pageInfo.startCursor } });
  await spans("p10", "p39");
  await app.server.apply({ removePerson: { id: "p25" } });
  await spans("p10", "p40");
  assert.equal(list().edges.length, 30);
});

// The libraries share the code for this, and the others take long over so many rows.
it("tanstack refreshes more rows than one call can give", async (t) => {
  const app = await startApp(t, tanstack, { people: 10_050 });
  /** @type {any[]} */
  let rows = [];
  const scroller = app.library.scroll(listQuery({}, 5_010), (nodes) => (rows = nodes));
  app.closeAtEnd(scroller);
  await eventually(() => assert.equal(rows.length, 5_010));
  scroller.more();
  await eventually(() => assert.equal(rows.length, 10_020));
  await app.server.apply(hire("new", "Aaron"));
  await eventually(() => assert.equal(rows[0].id, "new"));
  const { people: end } = await app.server.graphql("{ people(sort: NAME, offset: 9990, first: 30) { nodes { id } } }");
  assert.deepEqual(
    rows.slice(9_990).map(({ id }) => ({ id })),
    end.nodes,
  );
});
