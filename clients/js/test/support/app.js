import assert from "node:assert/strict";
import { createClient } from "graphql-ws";
import WebSocket from "ws";
import { startProxy } from "../../../../tests/support/proxy.mjs";
import { eventually } from "../../../../tests/support/server.mjs";
import { startCompany } from "./company.js";

/** @typedef {Awaited<ReturnType<typeof startApp<import("./libraries.js").Library>>>} App */

/**
 * A server with a small company, and an application on one library whose network the test controls.
 * @template {import("./libraries.js").Library} L
 * @param {import("node:test").TestContext} t
 * @param {(wiring: import("./libraries.js").Wiring) => L} connect
 * @param {{ people?: number, args?: string[], token?: string }} [options] More people, the server's flags, and who asks.
 */
export async function startApp(t, connect, { people, args, token: ownToken } = {}) {
  const server = await startCompany({ people, args });
  const token = ownToken ?? server.token;
  const [feedRoute, queryRoute] = await Promise.all([startProxy(server.url), startProxy(server.url)]);
  const authorization = `Bearer ${token}`;
  const socket = createClient({
    url: `${server.url.replace("http", "ws")}/graphql`,
    webSocketImpl: WebSocket,
    connectionParams: { Authorization: authorization },
  });
  const network = {
    /** The headers of each request so far. @type {Headers[]} */
    requests: [],
    /** The document of each. @type {string[]} */
    documents: [],
    /** How many have not been answered yet. */
    open: 0,
    /** Runs when the server has answered, before the library hears of it. @type {(document: string) => unknown} */
    beforeArrival: () => undefined,
  };
  const library = connect({
    url: `${queryRoute.url}/graphql`,
    socket,
    feed: { url: `${feedRoute.url}/graphql`, token, webSocketImpl: WebSocket },
    async fetch(address, init) {
      const headers = new Headers(init?.headers);
      headers.set("authorization", authorization);
      network.requests.push(headers);
      const document = new URL(String(address)).searchParams.get("query") ?? JSON.parse(String(init?.body)).query;
      network.documents.push(document);
      network.open++;
      try {
        const response = await fetch(address, { ...init, headers });
        const body = await response.text();
        await network.beforeArrival(document);
        return new Response(body, response);
      } finally {
        network.open--;
      }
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
    library,
    feed: library.feed,
    /** @param {{ unsubscribe(): void }} subscription */
    closeAtEnd: (subscription) => void subscriptions.push(subscription),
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
    firstOf: (query) =>
      new Promise((resolve) => subscriptions.push(library.subscribe?.(query, resolve) ?? assert.fail())).then(plain),
    /**
     * Holds back the next answer whose document matches.
     * @returns {Promise<() => void>} Resolves when the server has answered, with what lets the answer through.
     */
    holdNextAnswer(pattern = /./) {
      return new Promise((held) => {
        network.beforeArrival = (document) => {
          if (!pattern.test(document)) return;
          network.beforeArrival = () => undefined;
          return new Promise((release) => held(() => release(undefined)));
        };
      });
    },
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
export function plain(data) {
  return JSON.parse(JSON.stringify(data ?? null, (key, value) => (key === "__typename" ? undefined : value)));
}
