// The parts of graphql-transport-ws that its own client never gets wrong, spoken by hand.
import assert from "node:assert/strict";
import { on, once } from "node:events";
import { describe, it } from "node:test";
import { CloseCode, GRAPHQL_TRANSPORT_WS_PROTOCOL } from "graphql-ws";
import WebSocket from "ws";
import { next, refusalOf, start } from "./clients.js";

const LIVE = "subscription { live { people { totalCount } } }";
/** @type {(id: string, query?: string) => object} */
const subscribe = (id, query = LIVE) => ({ type: "subscribe", id, payload: { query } });

/** @param {Awaited<ReturnType<typeof start>>} server */
async function open(server) {
  const socket = new WebSocket(server.socketUrl, GRAPHQL_TRANSPORT_WS_PROTOCOL);
  const messages = on(socket, "message");
  const closed = once(socket, "close").then(([code]) => code);
  await once(socket, "open");
  /** @param {unknown} message */
  const send = (message) => socket.send(typeof message === "string" ? message : JSON.stringify(message));
  const receive = async () => JSON.parse((await messages.next()).value[0]);
  const init = { type: "connection_init", payload: { Authorization: `Bearer ${server.token}` } };
  async function signIn() {
    send(init);
    assert.equal((await receive()).type, "connection_ack");
  }
  return { send, receive, closed, init, signIn };
}

describe("graphql-transport-ws", { timeout: 300_000 }, () => {
  it("closes with the protocol's code for each mistake", async (t) => {
    const server = await start(t);
    /** @type {[string, boolean, (init: object) => unknown[], CloseCode][]} */
    const mistakes = [
      ["no connection_init", false, () => [], CloseCode.ConnectionInitialisationTimeout],
      ["no token", false, () => [{ type: "connection_init" }], CloseCode.Forbidden],
      ["a subscribe before the ack", false, () => [subscribe("1")], CloseCode.Unauthorized],
      ["a second connection_init", true, (init) => [init], CloseCode.TooManyInitialisationRequests],
      ["an id in use", true, () => [subscribe("1"), subscribe("1")], CloseCode.SubscriberAlreadyExists],
      ["a long id in use", true, () => Array(2).fill(subscribe("张".repeat(60))), CloseCode.SubscriberAlreadyExists],
      ["text that is not JSON", true, () => ["{"], CloseCode.BadRequest],
      ["an unknown type", true, () => [{ type: "start" }], CloseCode.BadRequest],
      ["a subscribe without an id", true, () => [{ ...subscribe("1"), id: undefined }], CloseCode.BadRequest],
      ["a subscribe without a payload", true, () => [{ type: "subscribe", id: "1" }], CloseCode.BadRequest],
    ];
    for (const [mistake, signedIn, messages, code] of mistakes) {
      await t.test(mistake, async () => {
        const socket = await open(server);
        if (signedIn) await socket.signIn();
        messages(socket.init).forEach(socket.send);
        assert.equal(await socket.closed, code);
      });
    }
  });

  it("answers a ping, before and after the ack, and ignores a stray pong or complete", async (t) => {
    const socket = await open(await start(t));
    socket.send({ type: "ping" });
    assert.equal((await socket.receive()).type, "pong");
    await socket.signIn();
    [{ type: "pong" }, { type: "complete", id: "never" }, { type: "ping", payload: {} }].forEach(socket.send);
    assert.equal((await socket.receive()).type, "pong");
  });

  it("stops an operation on complete, and frees its id", async (t) => {
    const server = await start(t);
    const socket = await open(server);
    await socket.signIn();
    socket.send(subscribe("1"));
    await socket.receive();
    [{ type: "complete", id: "1" }, { type: "ping" }].forEach(socket.send);
    await socket.receive();
    await server.hire("ada");
    socket.send(subscribe("1", "{ revision }"));
    assert.deepEqual((await socket.receive()).payload.data, { revision: 1 });
    assert.deepEqual(await socket.receive(), { type: "complete", id: "1" });
  });

  it("serves 256 subscriptions on a connection, and refuses only the next", async (t) => {
    const server = await start(t);
    const client = server.ws();
    const streams = Array.from({ length: 256 }, () => client.iterate({ query: LIVE }));
    await Promise.all(streams.map(next));
    assert.equal(await refusalOf(client.iterate({ query: LIVE })), "LIMIT");
    await server.hire("ada");
    for (const stream of streams) assert.equal((await next(stream)).live.people.totalCount, 1);
  });
});
