// Puts the same requests to the release and to the working tree, each on a store of its own.
import assert from "node:assert/strict";
import { after, before, it } from "node:test";
import { currentBinary, startServer } from "../support/server.mjs";
import { DIALECT_ROUTES } from "./routes/dialects.js";
import { answerOf, send } from "./routes/http.js";
import { samplesOf } from "./routes/metrics.js";
import { NO_TOKEN, ORIGIN, OWN_ROUTES } from "./routes/requests.js";
import { SUBSCRIPTIONS, conversation, firstEvent } from "./routes/streams.js";
import { FOUNDING } from "./support/company.js";
import { differences } from "./support/differences.js";
import { release } from "./support/release.js";

const PROSE = ["message", "detail", "notes", "error_description"];
const TIMES = ["created", "modified", "last_modified", "timestamp", "duration"];
/** The last is an import's path that failed, whose value is prose. */
const VARYING = [...PROSE, ...TIMES, "job", "uri", "Acme/West/Lost"];

async function startBoth(t) {
  const args = ["--dialects", "--cors-origin", ORIGIN, "--min-revision-wait", "50ms"];
  const servers = await Promise.all([release.binary, currentBinary].map((binary) => startServer({ binary, args })));
  t.after(() => Promise.all(servers.map((server) => server.stop())));
  return servers;
}

const servers = await startBoth({ after });

before(async () => {
  for (const [name, args] of FOUNDING) {
    await Promise.all(servers.map((server) => server.graphql(`mutation { ${name}(${args}) { revision } }`)));
  }
});

/** Gives the release's answer. */
async function assertAlike(ask, pair = servers) {
  const [released, current] = await Promise.all(pair.map(ask));
  assert.deepEqual(differences(released, current, VARYING), []);
  return released;
}

async function assertAnswered(request, pair) {
  const released = await assertAlike(async (server) => answerOf(await send(server, request)), pair);
  assert.equal(released.status, request.status, JSON.stringify(released.body));
}

async function download(url) {
  const response = await send(servers[0], { line: `GET ${url}` });
  return new Uint8Array(await response.arrayBuffer());
}

for (const request of [...OWN_ROUTES, ...DIALECT_ROUTES]) {
  it(`${request.line} answers ${request.status} as in the release`, () => assertAnswered(request));
}

it("POST /import reads a sheet of the release's workbook", async () => {
  const body = await download("/export?format=xlsx&unit=labs");
  await assertAnswered({ line: "POST /import?dryRun&sheet=1", status: 200, body });
  await assertAnswered({ line: "POST /import?dryRun&sheet=9", status: 404, body });
});

it("POST /restore answers as in the release", async (t) => {
  const body = await download("/backup");
  const empty = await startBoth(t);
  await assertAnswered({ line: "POST /restore", status: 400, body: body.slice(0, -1) }, empty);
  await assertAnswered({ line: "POST /restore?upTo=7", status: 200, body }, empty);
  await assertAnswered({ line: "POST /restore", status: 409, body }, empty);
});

for (const query of SUBSCRIPTIONS) {
  it(`${query} streams as in the release`, { timeout: 60_000 }, async () => {
    const move = `mutation { moveUnit(input: { id: "optics", parent: "legal" }) { revision } }`;
    const [{ moveUnit }] = await Promise.all(servers.map((server) => server.graphql(move)));
    const operation = { query, variables: { last: moveUnit.revision - 1 } };
    const event = await assertAlike((server) => firstEvent(server, operation));
    assert.ok(event.data.data, JSON.stringify(event));
    const { heard } = await assertAlike((server) => conversation(server, operation));
    assert.ok(heard[1].payload.data, JSON.stringify(heard));
  });
}

for (const [parameters, closeCode] of [
  [{ "Orgline-Tenant": "second" }, 1000],
  [{ "Orgline-Min-Revision": "9999" }, 1013],
  [{ Authorization: "Bearer wrong" }, 4403],
]) {
  it(`a WebSocket takes ${Object.keys(parameters)} as in the release`, { timeout: 60_000 }, async () => {
    const released = await assertAlike((server) => conversation(server, { query: "{ revision }" }, parameters));
    assert.equal(released.closeCode, closeCode);
  });
}

for (const [caller, headers] of Object.entries({ anyone: NO_TOKEN, "the operator": {} })) {
  it(`/metrics gives ${caller} the release's samples and labels`, async () => {
    const released = await assertAlike(async (server) => {
      const response = await send(server, { line: "GET /metrics", headers });
      return { status: response.status, samples: samplesOf(await response.text()) };
    });
    assert.ok(released.samples["orgline_http_request_duration_seconds_bucket{le,route}"]);
  });
}

it("the metrics check objects to a renamed sample or label, and to nothing else", () => {
  const released = samplesOf('# TYPE hits_total counter\nhits_total{route="a",status="200"} 1\nready 1\n');
  const against = (text) => differences(released, samplesOf(text));
  assert.deepEqual(against('# TYPE hits counter\nhits_total{status="404",route="b"} 2\nready{} 1\n# EOF\n'), []);
  assert.match(against('hits_total_total{route="a",status="200"} 1\nready 1\n').join(), /hits_total\{route,status\}/);
  assert.match(against('hits_total{path="a",status="200"} 1\nready 1\n').join(), /hits_total\{route,status\}/);
});

it("the route check objects to a server without a route", async (t) => {
  const withoutDialects = await startServer();
  t.after(() => withoutDialects.stop());
  await assert.rejects(assertAnswered(DIALECT_ROUTES[0], [servers[0], withoutDialects]), /200 became 404/);
});
