import { credentials } from '../app/session.js';
import { identityHeaders } from './client.js';

/** @import { Answer } from './client.js' */

const HEARTBEAT_MS = 15_000;

/**
 * Runs one subscription on its own graphql-transport-ws socket.
 * @param {object} operation
 * @param {{ ready?: () => void, next: (answer: Answer) => void, end: (reason: string) => void }} listener
 *   `end` is called once, unless the caller stops first.
 * @returns {() => void} stops it
 */
export function subscribe(operation, listener) {
  const url = new URL('graphql', location.href);
  url.protocol = url.protocol.replace('http', 'ws');
  const socket = new WebSocket(url, 'graphql-transport-ws');
  /** @param {object} message */
  const send = (message) => socket.send(JSON.stringify(message));

  // A link that dies silently never closes the socket, so silence after a ping ends it.
  let heard = false;
  const heartbeat = setInterval(() => {
    if (!heard) return end('');
    heard = false;
    send({ type: 'ping' });
  }, HEARTBEAT_MS);

  function stop() {
    clearInterval(heartbeat);
    socket.onopen = socket.onmessage = socket.onclose = null;
    socket.close(1000);
  }

  /** @param {string} reason */
  function end(reason) {
    stop();
    listener.end(reason);
  }

  socket.onopen = () => send({ type: 'connection_init', payload: identityHeaders(credentials()) });
  socket.onclose = (event) => end(event.reason);
  socket.onmessage = (event) => {
    heard = true;
    const { type, payload } = JSON.parse(event.data);
    if (type === 'connection_ack') {
      send({ id: '1', type: 'subscribe', payload: operation });
      listener.ready?.();
    }
    if (type === 'ping') send({ type: 'pong' });
    if (type === 'next') listener.next(payload);
    if (type === 'error') listener.next({ errors: payload });
    if (type === 'error' || type === 'complete') end('');
  };
  return stop;
}
