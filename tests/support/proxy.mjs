import { once } from "node:events";
import { connect, createServer } from "node:net";

/**
 * A loopback relay to a server, whose connections a test can break.
 * @param {string} target
 */
export async function startProxy(target) {
  const { hostname, port } = new URL(target);
  /** @type {Set<import("node:net").Socket>} */
  const sockets = new Set();
  let refusing = false;
  const relay = createServer((near) => {
    if (refusing) return near.destroy();
    const far = connect(Number(port), hostname);
    /** @type {(from: import("node:net").Socket, to: import("node:net").Socket) => void} */
    const join = (from, to) => {
      sockets.add(from);
      from.pipe(to);
      from.on("error", () => to.destroy());
      from.on("close", () => sockets.delete(from));
    };
    join(near, far);
    join(far, near);
  });
  await once(relay.listen(0, "127.0.0.1"), "listening");
  const drop = () => sockets.forEach((socket) => socket.destroy());

  return {
    url: `http://127.0.0.1:${/** @type {import("node:net").AddressInfo} */ (relay.address()).port}`,
    /** Breaks the open connections. */
    drop,
    /** Leaves the open connections open and passes nothing more on them, as a lost route does. */
    silence: () => sockets.forEach((socket) => socket.unpipe()),
    /**
     * Lets nobody through while that runs.
     * @param {() => Promise<unknown>} meanwhile
     */
    async outage(meanwhile) {
      refusing = true;
      drop();
      await meanwhile();
      refusing = false;
    },
    stop() {
      relay.close();
      drop();
    },
  };
}
