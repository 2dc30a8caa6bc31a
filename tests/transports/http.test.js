import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { it } from "node:test";
import { ApolloClient, gql, HttpLink, InMemoryCache } from "@apollo/client";
import { PersistedQueryLink } from "@apollo/client/link/persisted-queries";
import { Client, fetchExchange } from "@urql/core";
import { persistedExchange } from "@urql/exchange-persisted";
import { getIntrospectionQuery } from "graphql";
import { start } from "./clients.js";

const HIRE = `mutation { createPerson(input: { name: "Ada" }) { revision } }`;
/** @param {string} text */
const sha256 = (text) => createHash("sha256").update(text).digest("hex");
/** @param {string} query */
const persisted = (query) => ({ persistedQuery: { version: 1, sha256Hash: sha256(query) } });

/**
 * @param {Awaited<ReturnType<typeof start>>} server
 * @param {"GET" | "POST"} method
 * @param {{ query?: string, extensions?: object }} request
 * @param {Record<string, string>} [added]
 */
function send({ endpoint, token }, method, { query, extensions }, added) {
  const headers = { authorization: `Bearer ${token}`, "content-type": "application/json", ...added };
  if (method === "POST") return fetch(endpoint, { method, headers, body: JSON.stringify({ query, extensions }) });
  const parameters = { ...(query && { query }), ...(extensions && { extensions: JSON.stringify(extensions) }) };
  return fetch(`${endpoint}?${new URLSearchParams(parameters)}`, { headers });
}

/** @type {Record<string, (url: string, fetch: typeof globalThis.fetch) => () => Promise<any>>} */
const persistingClients = {
  Apollo(uri, fetch) {
    const link = new PersistedQueryLink({ sha256, useGETForHashedQueries: true }).concat(new HttpLink({ uri, fetch }));
    const client = new ApolloClient({ link, cache: new InMemoryCache() });
    return () => client.query({ query: gql("{ revision }"), fetchPolicy: "no-cache" });
  },
  urql(url, fetch) {
    const exchanges = [persistedExchange({ generateHash: async (query) => sha256(query) }), fetchExchange];
    const client = new Client({ url, fetch, exchanges });
    return () => client.query("{ revision }", {}).toPromise();
  },
};

for (const [name, connect] of Object.entries(persistingClients)) {
  it(`${name} sends a persisted query's text once, and again after a restart`, async (t) => {
    const server = await start(t);
    /** @type {boolean[]} */
    const hadText = [];
    const ask = connect(server.endpoint, (address, init) => {
      hadText.push(decodeURIComponent(`${address} ${init?.body}`).includes("revision"));
      const headers = { ...init?.headers, authorization: `Bearer ${server.token}`, connection: "close" };
      return fetch(address, { ...init, headers });
    });
    for (let n = 0; n < 2; n++) assert.equal((await ask()).data.revision, 0);
    await server.restart();
    assert.equal((await ask()).data.revision, 0);
    assert.deepEqual(hadText, [false, true, false, false, true]);
  });
}

it("does not keep a text under another text's hash", async (t) => {
  const server = await start(t);
  const extensions = persisted("{ revision }");
  const mismatch = await (await send(server, "POST", { query: "{ hash }", extensions })).json();
  assert.equal(mismatch.errors[0].extensions.code, "INVALID");
  const lookUp = await (await send(server, "POST", { extensions })).json();
  assert.equal(lookUp.errors[0].message, "PersistedQueryNotFound");
});

it("never runs a mutation from GET: plain, persisted or as an event stream", async (t) => {
  const server = await start(t);
  await send(server, "POST", { query: HIRE, extensions: persisted(HIRE) });
  for (const accept of ["application/json", "text/event-stream"]) {
    for (const request of [{ query: HIRE }, { extensions: persisted(HIRE) }]) {
      assert.equal((await send(server, "GET", request, { accept })).status, 405);
    }
  }
  assert.equal((await server.graphql("{ revision }")).revision, 1);
});

it("lets only listed origins call from a browser", async (t) => {
  const listed = "https://app.example.com";
  const server = await start(t, ["--cors-origin", listed]);
  const needed = ["authorization", "content-type", "orgline-min-revision", "orgline-tenant"];
  /** @param {string} origin */
  const preflight = async (origin) => {
    const headers = {
      origin,
      "access-control-request-method": "POST",
      "access-control-request-headers": needed.join(),
    };
    return (await fetch(server.endpoint, { method: "OPTIONS", headers })).headers;
  };
  const allowed = await preflight(listed);
  assert.equal(allowed.get("access-control-allow-origin"), listed);
  for (const name of needed) assert.match(allowed.get("access-control-allow-headers") ?? "", new RegExp(name, "i"));
  assert.equal((await preflight("https://other.example.com")).get("access-control-allow-origin"), null);

  const refused = await send(server, "POST", { query: HIRE }, { origin: listed, authorization: "Bearer unknown" });
  assert.deepEqual([refused.status, refused.headers.get("access-control-allow-origin")], [401, listed]);
});

it("compresses a large answer for a client that accepts it", async (t) => {
  const server = await start(t);
  for (const [accepted, encoding] of Object.entries({ gzip: "gzip", identity: null })) {
    const response = await send(server, "POST", { query: getIntrospectionQuery() }, { "accept-encoding": accepted });
    assert.equal(response.headers.get("content-encoding"), encoding);
    assert.equal((await response.json()).data.__schema.queryType.name, "Query");
  }
});

it("answers a read with at least the revision that it asks for, or not at all", async (t) => {
  const server = await start(t);
  /** @param {string} revision */
  const readAtLeast = (revision) =>
    send(server, "POST", { query: "{ revision }" }, { "orgline-min-revision": revision });
  assert.equal((await readAtLeast("1")).status, 503);
  assert.equal((await readAtLeast("soon")).status, 400);
  await server.hire("ada");
  assert.deepEqual(await (await readAtLeast("1")).json(), { data: { revision: 1 }, extensions: { revision: 1 } });
});
