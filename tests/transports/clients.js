// The real streaming clients, each on a server of its own.
import { createClient as createSseClient } from "graphql-sse";
import { createClient as createWsClient } from "graphql-ws";
import WebSocket from "ws";
import { startServer } from "../support/server.mjs";

/**
 * @param {import("node:test").TestContext} t
 * @param {string[]} [args]
 */
export async function start(t, args) {
  const server = await startServer({ args });
  /** @type {{ dispose(): unknown }[]} */
  const clients = [];
  t.after(async () => {
    await Promise.allSettled(clients.map((client) => client.dispose()));
    await server.stop();
  });
  const endpoint = `${server.url}/graphql`;
  const socketUrl = endpoint.replace("http", "ws");
  /** @type {<C extends { dispose(): unknown }>(client: C) => C} */
  const kept = (client) => (clients.push(client), client);

  return {
    ...server,
    endpoint,
    socketUrl,
    /** @param {string} name */
    hire: (name) =>
      server.graphql(
        "mutation ($name: String!, $id: ID) { createPerson(input: { id: $id, name: $name }) { revision } }",
        { name, id: name },
      ),
    /** @param {Partial<import("graphql-ws").ClientOptions>} [options] */
    ws(token = server.token, options) {
      const connectionParams = { Authorization: `Bearer ${token}` };
      return kept(
        createWsClient({ url: socketUrl, webSocketImpl: WebSocket, retryAttempts: 0, connectionParams, ...options }),
      );
    },
    /** @param {Partial<import("graphql-sse").ClientOptions<false>>} [options] */
    sse(token = server.token, options) {
      return kept(
        createSseClient({ url: endpoint, retryAttempts: 0, headers: { authorization: `Bearer ${token}` }, ...options }),
      );
    },
  };
}

/**
 * The data of a stream's next result. Throws its errors.
 * @param {AsyncIterator<any>} stream
 * @returns {Promise<any>}
 */
export async function next(stream) {
  const { value, done } = await stream.next();
  if (done) throw new Error("the stream ended");
  if (value.errors) throw value.errors;
  return value.data;
}

/**
 * Why a stream gave no more data: the code of its error, or of its socket's close.
 * @param {AsyncIterator<any>} stream
 */
export function refusalOf(stream) {
  return next(stream).then(
    (data) => ({ data }),
    (failure) => failure[0]?.extensions?.code ?? failure.code ?? failure.message,
  );
}
