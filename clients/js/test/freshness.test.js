import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { eventually } from "../../../tests/support/server.mjs";
import { startApp } from "./support/app.js";
import { libraries } from "./support/libraries.js";

const ADA = `{ person(id: "ada") { id name } }`;

for (const [name, library] of Object.entries(libraries)) {
  describe(name, () => {
    it("refetches what a move changed, and nothing else", async (t) => {
      const app = await startApp(t, library);
      const groups = app.watch(`{ person(id: "ada") { id flatGroups { id name } } }`);
      const count = app.watch(`{ unit(id: "sales") { id memberCount(deep: true) } }`);
      const other = app.watch(`{ person(id: "bo") { id name flatGroups { id } } }`);
      for (const query of [groups, count, other]) await query.isFresh();
      const before = app.network.requests.length;

      await app.server.apply({ moveUnit: { id: "optics", parent: "sales" } });
      for (const query of [groups, count, other]) await query.isFresh();
      assert.equal(count.shown.at(-1).unit.memberCount, 2);
      assert.equal(app.network.requests.length - before, 2);
    });

    it("follows a look-up from null to a node and back", async (t) => {
      const app = await startApp(t, library);
      const query = app.watch(`{ person(id: "cy") { id name } }`);
      await query.isFresh();
      await app.server.apply({ createPerson: { id: "cy", name: "Cy" } });
      await query.isFresh();
      await app.server.apply({ removePerson: { id: "cy" } });
      await query.isFresh();
    });

    it("answers from the cache until a commit changes the answer", async (t) => {
      const app = await startApp(t, library);
      await app.query(ADA);
      await app.server.rename("bo", "Bo Brandt");
      await app.caughtUp();
      await app.query(ADA);
      assert.equal(app.network.requests.length, 1);

      await app.server.rename("ada", "Ada Amari");
      await app.caughtUp();
      assert.equal((await app.query(ADA)).person.name, "Ada Amari");
    });

    it("keeps fresh what was selected without its id, or through aliases and fragments", async (t) => {
      const app = await startApp(t, library);
      const unwatched = `{ unit(id: "optics") { members { nodes { name } } } }`;
      const queries = [
        app.watch(`{ person(id: "ada") { name } }`),
        app.watch(`{ found: nodes(keys: ["person:ada"]) { ...Named } } fragment Named on OrgNode { id label: name }`),
        app.watch(`{ people { nodes { ref: id name } } }`),
      ];
      await app.query(unwatched);
      for (const query of queries) await query.isFresh();

      await app.server.rename("ada", "Ada Amari");
      for (const query of queries) await query.isFresh();
      assert.deepEqual((await app.query(unwatched)).unit.members.nodes, [{ name: "Ada Amari" }]);
    });

    it("does not bring back an evicted part of a connection", async (t) => {
      const app = await startApp(t, library);
      const total = "{ people { totalCount } }";
      await app.query(total);
      await app.server.apply({ createPerson: { id: "cy", name: "Cy" } });
      await app.caughtUp();
      await app.query("{ people { nodes { id } } }");
      assert.equal((await app.query(total)).people.totalCount, 3);
    });

    it("forgets an erased person, in past answers too", async (t) => {
      const app = await startApp(t, library);
      const past = app.watch("{ asOf(revision: 1) { people { nodes { id name } } } }");
      await past.isFresh();
      await app.server.graphql(`mutation { erasePerson(input: { id: "ada" }) { revision } }`);
      await past.isFresh();
      assert.doesNotMatch(JSON.stringify(past.shown.at(-1)), /ada/i);
    });

    it("reads its own write as soon as the mutation returns", async (t) => {
      const app = await startApp(t, library);
      const count = `{ unit(id: "acme") { id memberCount(deep: true) } }`;
      await app.query(count);
      await app.mutate(`mutation { createPerson(input: { name: "Cy", unit: "optics" }) { revision } }`);
      assert.equal((await app.query(count)).unit.memberCount, 3);
    });

    it("asks for at least the revision of its last write, also while the feed is away", async (t) => {
      const app = await startApp(t, library);
      await app.feedRoute.outage(async () => {
        const written = await app.mutate(`mutation { createPerson(input: { name: "Cy" }) { revision } }`);
        await app.query(ADA);
        assert.equal(app.network.requests.at(-1)?.get("orgline-min-revision"), String(written.createPerson.revision));
      });
    });

    it("refetches a query that failed while the server was away", async (t) => {
      const app = await startApp(t, library);
      const query = app.watch(ADA);
      await query.isFresh();
      await app.queryRoute.outage(async () => {
        await app.server.rename("ada", "Ada Amari");
        await eventually(() => assert.ok(app.network.requests.length > 2));
      });
      await query.isFresh();
    });
  });
}
