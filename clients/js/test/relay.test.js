import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import { cp, mkdtemp, rm, writeFile } from "node:fs/promises";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, it } from "node:test";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { createEnvironment } from "@orgline/client/relay";
import relay from "relay-runtime";
import WebSocket from "ws";
import { eventually } from "../../../tests/support/server.mjs";
import { plain } from "./support/app.js";
import { startCompany } from "./support/company.js";

const require = createRequire(import.meta.url);

// The real compiler, set up as docs/caching.md says.
const project = await mkdtemp(join(tmpdir(), "orgline-relay-"));
after(() => rm(project, { recursive: true }));
await cp(new URL("relay/documents.txt", import.meta.url), join(project, "documents.js"));
await cp(fileURLToPath(new URL("../../../schema.graphql", import.meta.url)), join(project, "schema.graphql"));
const config = { src: ".", schema: "schema.graphql", language: "javascript", eagerEsModules: false };
await writeFile(join(project, "relay.config.json"), JSON.stringify(config));
await promisify(execFile)(require("relay-compiler"), ["--noWatchman"], { cwd: project });

/** @param {string} name */
const compiled = (name) => require(join(project, "__generated__", `documents${name}.graphql.js`));

/** @param {import("node:test").TestContext} t */
async function start(t) {
  const server = await startCompany({ people: 40 });
  const network = { requests: 0, beforeArrival: async () => {} };
  const { environment, feed } = createEnvironment({
    url: `${server.url}/graphql`,
    token: server.token,
    webSocketImpl: WebSocket,
    async fetch(address, init) {
      network.requests++;
      const response = await fetch(address, init);
      await network.beforeArrival();
      return response;
    },
  });
  t.after(() => {
    feed.stop();
    return server.stop();
  });

  /**
   * Puts a query on screen as Relay's hooks do: they retain it, and subscribe to the store.
   * @param {string} name
   */
  async function watch(name) {
    const operation = relay.createOperationDescriptor(compiled(name), {});
    const retained = environment.retain(operation);
    await relay.fetchQuery(environment, compiled(name), {}, { fetchPolicy: "store-or-network" }).toPromise();
    const snapshot = environment.lookup(operation.fragment);
    const shown = [plain(snapshot.data)];
    const subscription = environment.subscribe(snapshot, ({ data }) => shown.push(plain(data)));
    return { shown, close: () => [subscription, retained].forEach((it) => it.dispose()) };
  }

  async function caughtUp() {
    assert.ok(await feed.reached((await server.graphql("{ revision }")).revision));
  }
  return { server, environment, network, watch, caughtUp };
}

it("keeps unit 10 and person 10 apart", async (t) => {
  const { server, watch } = await start(t);
  await server.apply({ createUnit: { id: "10", name: "Unit" } }, { createPerson: { id: "10", name: "Person" } });
  const { shown } = await watch("BothQuery");
  assert.deepEqual(shown, [{ unit: { id: "10", name: "Unit" }, person: { id: "10", name: "Person" } }]);
});

it("lets neither the past nor a dry run overwrite the present", async (t) => {
  const { server, environment, watch } = await start(t);
  await server.rename("ada", "Present");
  const present = await watch("AdaQuery");
  const past = await watch("PastQuery");
  const mutation = compiled("RenameMutation");
  await new Promise((onCompleted, onError) => {
    relay.commitMutation(environment, { mutation, variables: { name: "Tried", dryRun: true }, onCompleted, onError });
  });
  assert.deepEqual(new Set(present.shown.map(({ person }) => person.name)), new Set(["Present"]));
  await server.rename("ada", "Later");
  await eventually(() => assert.equal(present.shown.at(-1).person.name, "Later"));
  assert.deepEqual(new Set(past.shown.map(({ asOf }) => asOf.person.name)), new Set(["Ada"]));
});

it("keeps the members of a period apart from the present", async (t) => {
  const { server, watch } = await start(t);
  await server.rename("ada", "Present");
  const present = await watch("AdaQuery");
  const period = await watch("PeriodQuery");
  assert.deepEqual(period.shown, [{ membersDuring: { nodes: [{ person: { id: "ada", name: "Ada" } }] } }]);
  assert.deepEqual(new Set(present.shown.map(({ person }) => person.name)), new Set(["Present"]));
});

it("refetches what a move changed, and nothing for an edit elsewhere", async (t) => {
  const { server, network, watch, caughtUp } = await start(t);
  const { shown } = await watch("AdaQuery");
  await server.rename("bo", "Bo Brandt");
  await caughtUp();
  await server.apply({ moveUnit: { id: "optics", parent: "sales" } });
  await eventually(() => assert.deepEqual(shown.at(-1).person.primaryUnit.namePath, ["Acme", "Sales", "Optics"]));
  assert.equal(network.requests, 2);
});

it("does not show an answer that a commit overtook", async (t) => {
  const { server, network, watch, caughtUp } = await start(t);
  network.beforeArrival = async () => {
    network.beforeArrival = async () => {};
    await server.rename("ada", "Ada Amari");
    await caughtUp();
  };
  assert.equal((await watch("AdaQuery")).shown[0].person.name, "Ada Amari");
});

it("refreshes a query that went stale while it was off screen", async (t) => {
  const { server, watch, caughtUp } = await start(t);
  (await watch("AdaQuery")).close();
  await server.rename("ada", "Ada Amari");
  await caughtUp();
  const { shown } = await watch("AdaQuery");
  await eventually(() => assert.equal(shown.at(-1).person.name, "Ada Amari"));
});

it("keeps the pages of a connection, and their rows fresh", async (t) => {
  const { server, environment, watch } = await start(t);
  const { shown } = await watch("ListQuery");
  // As `loadNext` does.
  const more = () => {
    const variables = { cursor: shown.at(-1).people.pageInfo.endCursor };
    return relay.fetchQuery(environment, compiled("ListQuery"), variables).toPromise();
  };
  /** @param {number} length */
  async function shows(length) {
    const { people } = await server.graphql(`{ people(sort: NAME, first: ${length}) { nodes { id name phone } } }`);
    const rows = () => shown.at(-1).people.edges.map((/** @type {any} */ { node }) => node);
    await eventually(() => assert.deepEqual(rows(), people.nodes));
  }
  await more();
  await more();
  await server.apply({ updatePerson: { id: "p25", phone: "25" } });
  await shows(30);
  await server.apply({ createPerson: { id: "new", name: "Aaron" } });
  await shows(30);
  await more();
  await server.rename("p35", "Abel");
  await shows(40);
});
