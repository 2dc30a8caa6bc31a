// A stock Apollo Client, with no link but HttpLink, gets subscriptions.
import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { ApolloClient, HttpLink, InMemoryCache, gql } from "@apollo/client";
import { eventually } from "../support/server.mjs";
import { start } from "./clients.js";

const HEADCOUNT = gql("subscription { live { people { totalCount } } }");

/**
 * Gathers a subscription's results as they come.
 * @param {import("node:test").TestContext} t
 * @param {Awaited<ReturnType<typeof start>>} server
 * @param {import("graphql").DocumentNode} query
 */
function subscribe(t, server, query, token = server.token) {
  const link = new HttpLink({ uri: server.endpoint, headers: { authorization: `Bearer ${token}` } });
  /** @type {any[]} */
  const results = [];
  const client = new ApolloClient({ link, cache: new InMemoryCache() });
  const subscription = client.subscribe({ query }).subscribe((result) => results.push(result));
  t.after(() => subscription.unsubscribe());
  return results;
}

describe("Apollo Client over multipart/mixed", { timeout: 300_000 }, () => {
  it("gets each message without waiting for the next, or for a heartbeat", async (t) => {
    // The library's own heartbeat comes after 30 s, and `eventually` gives up before that.
    const server = await start(t, ["--keep-alive", "1h"]);
    const results = subscribe(t, server, HEADCOUNT);
    const counts = () => results.map(({ data }) => data.live.people.totalCount);
    await eventually(() => assert.deepEqual(counts(), [0]));
    await server.hire("ada");
    await eventually(() => assert.deepEqual(counts(), [0, 1]));
  });

  it("keeps text that looks like the protocol's own as text", async (t) => {
    const server = await start(t);
    const name = "张三\r\n--graphql--\r\n{}";
    await server.graphql("mutation ($name: String!) { createPerson(input: { name: $name }) { revision } }", { name });
    const results = subscribe(t, server, gql("subscription { live { people { nodes { name } } } }"));
    await eventually(() => assert.equal(results[0].data.live.people.nodes[0].name, name));
  });

  it("hears why a subscription is refused or ended", async (t) => {
    const server = await start(t);
    const made = await server.graphql(`mutation { createToken(input: { name: "app", scopes: [READ] }) { id secret } }`);
    const { id, secret } = made.createToken;
    /** @param {any[]} results */
    const codeOf = (results) => results.at(-1).error.errors[0].extensions.code;

    const refused = subscribe(t, server, gql("subscription { commits { revision } }"), secret);
    await eventually(() => assert.equal(codeOf(refused), "FORBIDDEN"));

    const live = subscribe(t, server, HEADCOUNT, secret);
    await eventually(() => assert.equal(live.length, 1));
    await server.graphql("mutation ($id: ID!) { revokeToken(id: $id) }", { id });
    await eventually(() => assert.equal(codeOf(live), "UNAUTHENTICATED"));
  });
});
