import assert from "node:assert/strict";
import { after, describe, it } from "node:test";
import { serverAudits } from "graphql-http";
import { startServer } from "../support/server.mjs";

const server = await startServer();

describe("graphql-http's server audits", () => {
  after(() => server.stop());

  /**
   * @param {string} address
   * @param {RequestInit} [init]
   */
  function fetchFn(address, init) {
    const headers = new Headers(init?.headers);
    headers.set("authorization", `Bearer ${server.token}`);
    return fetch(address, { ...init, headers });
  }

  for (const audit of serverAudits({ url: `${server.url}/graphql`, fetchFn })) {
    it(`${audit.id} ${audit.name}`, async () => {
      const result = await audit.fn();
      if (result.status !== "ok") assert.fail(`${result.reason}: ${result.response.status}`);
    });
  }
});
