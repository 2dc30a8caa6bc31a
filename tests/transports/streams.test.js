// What must hold on both streaming transports.
import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { next, refusalOf, start } from "./clients.js";

const HEADCOUNT = "subscription { live { people { totalCount } } }";

for (const transport of /** @type {const} */ (["ws", "sse"])) {
  const signedOut = { ws: 4403, sse: "UNAUTHENTICATED" }[transport];

  describe(`graphql-${transport}`, { timeout: 300_000 }, () => {
    it("answers a query and a mutation once each", async (t) => {
      const client = (await start(t))[transport]();
      const write = client.iterate({
        query:
          "query Other { revision } mutation Hire($name: String!) { createPerson(input: { name: $name }) { person { name } } }",
        operationName: "Hire",
        variables: { name: "张三\n\ndata: x" },
      });
      assert.deepEqual(await next(write), { createPerson: { person: { name: "张三\n\ndata: x" } } });
      assert.equal((await write.next()).done, true);
      const read = client.iterate({ query: "{ revision }" });
      assert.deepEqual(await next(read), { revision: 1 });
      assert.equal((await read.next()).done, true);
    });

    it("resumes commits after a restart, with no gap and no repeat", async (t) => {
      const server = await start(t);
      await server.hire("ada");
      const seen = await server.graphql("{ revision hash }");
      for (const name of ["bo", "cy"]) await server.hire(name);
      await server.restart();
      const commits = server[transport]().iterate({
        query:
          "subscription ($revision: Revision, $hash: String) { commits(after: $revision, hash: $hash) { revision } }",
        variables: seen,
      });
      for (const revision of [2, 3]) assert.deepEqual(await next(commits), { commits: { revision } });
      await server.hire("dee");
      assert.deepEqual(await next(commits), { commits: { revision: 4 } });
    });

    it("sends a live answer again only when it differs", async (t) => {
      const server = await start(t);
      const live = server[transport]().iterate({ query: HEADCOUNT });
      assert.equal((await next(live)).live.people.totalCount, 0);
      await server.graphql(`mutation { createUnit(input: { name: "Acme" }) { revision } }`);
      await server.hire("ada");
      assert.equal((await next(live)).live.people.totalCount, 1);
    });

    it("delivers a department's notices to whoever was in it", async (t) => {
      const server = await start(t);
      await server.hire("ada");
      await server.graphql(`mutation {
        createUnit(input: { id: "labs", name: "Labs" }) { revision }
        before: publishNotice(input: { to: { unit: "labs" }, payload: "before" }) { revision }
        addMembers(input: { unit: "labs", people: ["ada"] }) { revision }
        after: publishNotice(input: { to: { unit: "labs" }, payload: "after" }) { revision }
      }`);
      const notices = server[transport]().iterate({
        query: `subscription { notices(person: "ada", after: 0) { payload } }`,
      });
      assert.deepEqual(await next(notices), { notices: { payload: "after" } });
    });

    it("refuses a bad operation and goes on serving", async (t) => {
      const server = await start(t);
      const client = server[transport]((await server.createToken(["READ"])).secret);
      const refusals = {
        "subscription {": "INVALID",
        "subscription { unknown }": "INVALID",
        "subscription { commits { revision } }": "FORBIDDEN",
      };
      for (const [query, code] of Object.entries(refusals))
        assert.equal(await refusalOf(client.iterate({ query })), code, query);
      assert.deepEqual(await next(client.iterate({ query: "{ revision }" })), { revision: 0 });
    });

    it("refuses to resume commits from another history", async (t) => {
      const server = await start(t);
      const { hash } = await server.graphql("{ hash }");
      await server.hire("ada");
      const query = "subscription ($hash: String) { commits(after: 1, hash: $hash) { revision } }";
      assert.equal(await refusalOf(server[transport]().iterate({ query, variables: { hash } })), "CONFLICT");
    });

    it("refuses an unknown token", async (t) => {
      const stream = (await start(t))[transport]("unknown").iterate({ query: HEADCOUNT });
      assert.match(String(await refusalOf(stream)), /\b(4403|401)\b/);
    });

    it("ends the streams of a revoked token, and no others", async (t) => {
      const server = await start(t);
      const { id, secret } = await server.createToken(["READ"]);
      const [revoked, other] = [secret, server.token].map((token) =>
        server[transport](token).iterate({ query: HEADCOUNT }),
      );
      await Promise.all([next(revoked), next(other)]);
      await server.graphql("mutation ($id: ID!) { revokeToken(id: $id) }", { id });
      await server.hire("ada");
      assert.equal(await refusalOf(revoked), signedOut);
      assert.equal((await next(other)).live.people.totalCount, 1);
    });

    it("ends an idle stream when its token expires", async (t) => {
      const server = await start(t);
      const expiry = new Date(Date.now() + 5000);
      const live = server[transport]((await server.createToken(["READ"], expiry)).secret).iterate({ query: HEADCOUNT });
      await next(live);
      assert.equal(await refusalOf(live), signedOut);
      assert.ok(Date.now() >= expiry.getTime());
    });

    it("ends a stream at shutdown in a way that the client retries", async (t) => {
      const server = await start(t);
      /** @type {Promise<void> | undefined} */
      let restarted;
      const whenBack = async () => restarted;
      const client =
        transport === "ws"
          ? server.ws(server.token, { retryAttempts: 1, retryWait: whenBack })
          : server.sse(server.token, { retryAttempts: 2, retry: whenBack });
      const live = client.iterate({ query: HEADCOUNT });
      await next(live);
      restarted = server.restart().then(() => server.hire("ada"));
      assert.equal((await next(live)).live.people.totalCount, 1);
    });
  });
}
