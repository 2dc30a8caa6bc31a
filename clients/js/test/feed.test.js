import assert from "node:assert/strict";
import { cp, rm } from "node:fs/promises";
import { join } from "node:path";
import { it } from "node:test";
import { InvalidationFeed } from "@orgline/client";
import WebSocket from "ws";
import { startProxy } from "../../../tests/support/proxy.mjs";
import { eventually } from "../../../tests/support/server.mjs";
import { startCompany } from "./support/company.js";

/** @param {import("node:test").TestContext} t */
async function start(t) {
  const server = await startCompany();
  const route = await startProxy(server.url);
  /** @type {InvalidationFeed | undefined} */
  let feed;
  t.after(() => {
    feed?.stop();
    route.stop();
    return server.stop();
  });
  /** @type {import("@orgline/client").Stale[]} */
  const stale = [];
  return {
    server,
    route,
    /** @param {Partial<import("@orgline/client").FeedOptions>} [options] */
    async follow(options) {
      const wiring = { url: `${route.url}/graphql`, token: server.token, webSocketImpl: WebSocket, ...options };
      feed = new InvalidationFeed(wiring, (invalidation) => stale.push(...invalidation.stale));
      await feed.reached(0);
      stale.length = 0;
      return feed;
    },
    /** What the feed has named since the last call, once it is at the head. */
    async named() {
      const head = await server.graphql("{ revision hash }");
      await eventually(() => assert.deepEqual([feed?.status, feed?.position], ["live", head]));
      const everything = stale.some(({ typename, fields }) => typename === "Query" && fields.length === 0);
      const people = new Set(stale.splice(0).flatMap(({ typename, id }) => (typename === "Person" ? [id] : [])));
      return everything ? "everything" : [...people].sort();
    },
  };
}

it("resumes after an outage and after a restart, naming only what it missed", async (t) => {
  const { server, route, follow, named } = await start(t);
  await follow();
  await route.outage(() => server.rename("ada", "Ada Amari"));
  assert.deepEqual(await named(), ["ada"]);
  await route.outage(async () => {
    await server.rename("bo", "Bo Brandt");
    await server.restart({ signal: "SIGKILL" });
  });
  assert.deepEqual(await named(), ["bo"]);
});

it("notices a connection that went silent", async (t) => {
  const { server, route, follow, named } = await start(t);
  await follow({ heartbeat: 1000 });
  await named();
  route.silence();
  await server.rename("ada", "Ada Amari");
  assert.deepEqual(await named(), ["ada"]);
});

it("asks for another token when the server refuses the one it has", async (t) => {
  const { server, follow, named } = await start(t);
  const [first, second] = [await server.createToken(["READ"]), await server.createToken(["READ"])];
  const secrets = [first.secret];
  await follow({ token: async () => secrets.pop() ?? second.secret });
  await server.graphql("mutation ($id: ID!) { revokeToken(id: $id) }", { id: first.id });
  await server.rename("ada", "Ada Amari");
  assert.deepEqual(await named(), ["ada"]);
});

it("follows a server that has no `Stale.only`", async (t) => {
  const { server, follow, named } = await start(t);
  let refused = 0;
  /** Makes the server refuse the field as one that it does not know. */
  class OlderSocket extends WebSocket {
    /** @param {any} message */
    send(message) {
      if (/ only /.test(message)) refused++;
      super.send(message.replace(" only ", " onlyInLaterReleases "));
    }
  }
  await follow({ webSocketImpl: OlderSocket });
  await server.rename("ada", "Ada Amari");
  assert.deepEqual([await named(), refused], [["ada"], 1]);
});

it("says why it is offline", async (t) => {
  const { follow } = await start(t);
  /** @type {unknown[]} */
  const causes = [];
  const feed = await follow({ token: "wrong", onStatus: (_, cause) => causes.push(cause) });
  assert.equal(feed.status, "offline");
  assert.match(String(causes[0]), /4403/);
});

it("follows the tenant that the operator names", async (t) => {
  const { server, follow } = await start(t);
  await server.graphql(`mutation { createTenant(id: "other") { id } }`);
  assert.equal((await follow({ tenant: "other" })).position?.revision, 0);
});

for (const [history, commits] of Object.entries({ "a shorter": 0, "an equally long": 1, "a longer": 2 })) {
  it(`stales everything after a restore to ${history} history`, async (t) => {
    const { server, route, follow, named } = await start(t);
    const copy = join(server.folder, "copy");
    await server.restart({ whileDown: () => cp(server.data, copy, { recursive: true }) });
    await follow();
    await server.rename("ada", "Lost");
    await named();
    await route.outage(async () => {
      await server.restart({
        async whileDown() {
          await rm(server.data, { recursive: true });
          await cp(copy, server.data, { recursive: true });
        },
      });
      for (let n = 0; n < commits; n++) await server.rename("bo", `Bo ${n}`);
    });
    assert.equal(await named(), "everything");
  });
}

it("tells those who wait when it is stopped", async (t) => {
  const feed = await (await start(t)).follow();
  const waiting = feed.reached(99);
  feed.stop();
  assert.deepEqual([await waiting, feed.status], [false, "stopped"]);
});
