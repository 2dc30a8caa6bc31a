// The first answer of each subscription, over both transports.
import { on, once } from "node:events";
import WebSocket from "ws";
import { asSet, eventsOf, send } from "./http.js";

export const SUBSCRIPTIONS = [
  "subscription { commits(after: 4) { revision command events { __typename } } }",
  'subscription { live { revision unit(id: "labs") { name } } }',
  'subscription { notices(person: "ada", after: 0) { revision to { key } payload } }',
  // Only the last commit, since the server may fold several into one message.
  "subscription ($last: Revision) { invalidations(after: $last) { revision stale { typename id fields } } }",
];

/**
 * @param {import("./http.js").Server} server
 * @param {object} operation
 */
export async function firstEvent(server, operation) {
  const headers = { accept: "text/event-stream" };
  const response = await send(server, { line: "POST /graphql", body: operation, headers });
  let text = "";
  for await (const chunk of response.body?.pipeThrough(new TextDecoderStream()) ?? []) {
    text += chunk;
    const [first] = eventsOf(text);
    if (first) return withStaleAsSet(first);
  }
  throw new Error(`the stream ended with ${response.status} and no event: ${text}`);
}

/**
 * What a WebSocket says, up to its first answer or its close.
 * @param {import("./http.js").Server} server
 * @param {object} operation
 * @param {Record<string, string>} [parameters] of `connection_init`, besides the token
 */
export async function conversation(server, operation, parameters = {}) {
  const socket = new WebSocket(`${server.url.replace("http", "ws")}/graphql`, "graphql-transport-ws");
  const closed = once(socket, "close");
  const messages = on(socket, "message", { close: ["close"] });
  await once(socket, "open");
  const say = (/** @type {object} */ message) => socket.send(JSON.stringify(message));
  say({ type: "connection_init", payload: { Authorization: `Bearer ${server.token}`, ...parameters } });

  const heard = [];
  for await (const [text] of messages) {
    const message = JSON.parse(text);
    if (message.type === "ping") continue;
    heard.push(withStaleAsSet(message));
    if (message.type !== "connection_ack") break;
    say({ type: "subscribe", id: "1", payload: operation });
  }
  socket.close(1000);
  const [closeCode] = await closed;
  return { protocol: socket.protocol, heard, closeCode };
}

/**
 * Stale fields come in no set order, and new fields of the schema add to them.
 * @param {object} message
 */
function withStaleAsSet(message) {
  /** @type {(stale: { typename: string, id: string | null, fields: string[] }) => string[]} */
  const namesOf = ({ typename, id, fields }) => (fields.length ? fields : ["*"]).map((it) => `${typename}:${id}.${it}`);
  return JSON.parse(JSON.stringify(message), (key, value) => (key === "stale" ? asSet(value.flatMap(namesOf)) : value));
}
