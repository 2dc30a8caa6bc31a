import assert from "node:assert/strict";
import { createClient } from "graphql-ws";
import WebSocket from "ws";
import { startProxy } from "../../../../tests/support/proxy.mjs";
import { eventually } from "../../../../tests/support/server.mjs";
import { startCompany } from "./company.js";

/**
 * A server with a small company, and an application on one library whose network the test controls.
 * @param {import("node:test").TestContext} t
 * @param {(wiring: import("./libraries.js").Wiring) => import("./libraries.js").Library} connect
 */
export async function startApp(t, connect) {
  const server = await startCompany();
  const [feedRoute, queryRoute] = await Promise.all([startProxy(server.url), startProxy(server.url)]);
  const authorization = `Bearer ${server.token}`;
  const socket = createClient({
    url: `${server.url.replace("http", "ws")}/graphql`,
    webSocketImpl: WebSocket,
    connectionParams: { Authorization: authorization },
  });
  const network = {
    /** The headers of each request so far. @type {Headers[]} */
    requests: [],
    /** Runs when the server has answered, before the library hears of it. @type {() => unknown} */
    beforeArrival: () => undefined,
  };
  const library = connect({
    url: `${queryRoute.url}/graphql`,
    socket,
    feed: { url: `${feedRoute.url}/graphql`, token: server.token, webSocketImpl: WebSocket },
    async fetch(address, init) {
      const headers = new Headers(init?.headers);
      headers.set("authorization", authorization);
      network.requests.push(headers);
      const response = await fetch(address, { ...init, headers });
      const body = await response.text();
      await network.beforeArrival();
      return new Response(body, response);
    },
  });
  /** @type {{ unsubscribe(): void }[]} */
  const subscriptions = [];
  t.after(async () => {
    subscriptions.forEach((subscription) => subscription.unsubscribe());
    library.feed.stop();
    await socket.dispose();
    feedRoute.stop();
    queryRoute.stop();
    await server.stop();
  });
  await eventually(() => assert.equal(library.feed.status, "live"));

  /** Waits until the cache has been told of every commit. */
  async function caughtUp() {
    const { revision } = await server.graphql("{ revision }");
    await eventually(() => assert.equal(library.feed.position?.revision, revision));
  }

  return {
    server,
    network,
    feedRoute,
    queryRoute,
    caughtUp,
    feed: library.feed,
    /** @type {import("./libraries.js").Ask} */
    query: (query, variables) => library.query(query, variables).then(plain),
    /** @type {import("./libraries.js").Ask} */
    mutate: (query, variables) => library.mutate(query, variables).then(plain),
    /**
     * Puts a query on screen.
     * @param {string} query
     */
    watch(query) {
      /** @type {any[]} */
      const shown = [];
      const subscription = library.watch(query, (data) => shown.push(plain(data)));
      subscriptions.push(subscription);
      /** Waits until it shows what the server answers now. */
      async function isFresh() {
        const fresh = await server.graphql(query);
        await eventually(() => assert.deepEqual({ query, data: shown.at(-1) }, { query, data: fresh }));
      }
      return { shown, isFresh, close: () => subscription.unsubscribe() };
    },
    /**
     * The first message of a subscription.
     * @param {string} query
     * @returns {Promise<any>}
     */
    firstOf: (query) => new Promise((resolve) => subscriptions.push(library.subscribe(query, resolve))).then(plain),
    /**
     * Holds back the next answer until that has run and the cache has been told of its commits.
     * @param {() => Promise<unknown>} writes
     */
    overtakeNextAnswer(writes) {
      network.beforeArrival = async () => {
        network.beforeArrival = () => undefined;
        await writes();
        await caughtUp();
      };
    },
  };
}

/**
 * Data without what the libraries add to it.
 * @param {unknown} data
 */
function plain(data) {
  return JSON.parse(JSON.stringify(data ?? null, (key, value) => (key === "__typename" ? undefined : value)));
}
