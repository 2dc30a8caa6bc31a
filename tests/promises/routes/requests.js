// A request for each route, method, parameter and header of the release. They run in order, on the founded company.
import { createHash } from "node:crypto";

/**
 * @typedef {object} Request
 * @property {string} line the method and the URL, in which TOKEN stands for the operator's token
 * @property {number} status what the release answers, so that a mistake here cannot pass as two equal refusals
 * @property {unknown} [body] JSON, unless it is text or bytes
 * @property {Record<string, string>} [headers] an empty value leaves the header out
 */

/** @type {(line: string, status: number, body?: unknown, headers?: Record<string, string>) => Request} */
export const request = (line, status, body, headers) => ({ line, status, body, headers });

export const ORIGIN = "https://app.example.com";
export const NO_TOKEN = { authorization: "" };

const READ = { query: "{ revision viewer { tenant } }" };
const STRICT = { accept: "application/graphql-response+json" };
const NAMED = new URLSearchParams({
  query: "query A { hash } query B($id: ID!) { unit(id: $id) { name } }",
  operationName: "B",
  variables: '{"id":"labs"}',
});
const PERSISTED = { persistedQuery: { version: 1, sha256Hash: createHash("sha256").update(READ.query).digest("hex") } };

const GRAPHQL = [
  request("POST /graphql", 200, READ),
  request(`GET /graphql?${NAMED}`, 200),
  request("POST /graphql", 200, { extensions: PERSISTED }),
  request("POST /graphql", 200, { ...READ, extensions: PERSISTED }),
  request(`GET /graphql?extensions=${JSON.stringify(PERSISTED)}`, 200),
  request("POST /graphql", 200, { query: 'mutation { createTenant(id: "second") { __typename } }' }),
  request("POST /graphql", 200, { query: 'mutation { removeUnit(input: { id: "acme" }) { revision } }' }),
  request("POST /graphql", 200, READ, STRICT),
  request("POST /graphql", 200, READ, { accept: "text/event-stream" }),
  request("GET /graphql?query={revision}", 200, undefined, { accept: "text/event-stream" }),
  request("POST /graphql", 200, READ, { "orgline-tenant": "second" }),
  request("POST /graphql", 404, READ, { "orgline-tenant": "none" }),
  request("POST /graphql", 200, READ, { "orgline-min-revision": "1" }),
  request("POST /graphql", 503, READ, { "orgline-min-revision": "9999" }),
  request("POST /graphql", 200, READ, { origin: ORIGIN }),
  request("OPTIONS /graphql", 200, undefined, { origin: ORIGIN, "access-control-request-method": "POST" }),
  request("POST /graphql", 200, { query: "{ nothing }" }),
  request("POST /graphql", 400, { query: "{ nothing }" }, STRICT),
  request("POST /graphql", 400, [READ]),
  request("POST /graphql", 401, READ, NO_TOKEN),
  request("POST /graphql", 406, READ, { accept: "image/png" }),
  request("POST /graphql", 415, "{ revision }"),
  request('GET /graphql?query=mutation{revokeToken(id:"x")}', 405),
];

const PAGES_AND_PROBES = ["/", "/graphiql", "/healthz", "/readyz", "/readyz?reads"].flatMap((url) => [
  request(`GET ${url}`, 200, undefined, NO_TOKEN),
  request(`HEAD ${url}`, 200, undefined, NO_TOKEN),
]);

const STAFF = "id,name\nhal,Hal\n";
const FAULTY = "id,name,superior\nivy,Ivy,nobody\n";

const FILES = [
  request("POST /import?dryRun&filename=staff.csv&as=people", 200, STAFF),
  request("POST /import?dryRun&as=units&under=acme", 200, STAFF),
  request("POST /import?dryRun&as=people&map=id=A&map=name=B&empty=none&empty=nil", 200, "A,B,email\nhal,Hal,nil\n"),
  request("POST /import?dryRun&as=people&encoding=windows-1252", 200, Buffer.from("id,name\nbo,Bo Åberg\n", "latin1")),
  request("POST /import?dryRun&as=people&sendMail=false", 200, STAFF),
  request("POST /import?as=people", 422, FAULTY),
  request("POST /import?as=people&skipProblems", 200, FAULTY),
  request("POST /import?as=people&expectedRevision=1", 409, STAFF),
  request("POST /import?as=people&unchangedSince=1", 422, "id,name\nada,Ada\n"),
  request("POST /import?as=people&reason=Hired&idempotencyKey=hal", 200, STAFF),
  request("POST /import?as=people&reason=Hired&idempotencyKey=hal", 200, STAFF),
  request("POST /graphql", 200, { query: "{ history(first: 1) { nodes { revision reason } } }" }),
  request("POST /import?as=people&job&dryRun", 202, STAFF),
  request("POST /import?dryRn", 400, STAFF),
  request("POST /import", 401, STAFF, NO_TOKEN),
  request("GET /import", 405),
  request("GET /export", 200),
  request("GET /export?format=json&unit=sales&at=20", 200),
  request("GET /export?format=csv&at=2999-01-01T00:00:00Z", 200),
  request("GET /export?format=xlsx", 200),
  request("GET /export", 200, undefined, { "orgline-tenant": "second" }),
  request("GET /export", 503, undefined, { "orgline-min-revision": "9999" }),
  request("GET /export?unit=none", 404),
  request("GET /export", 401, undefined, NO_TOKEN),
  request("GET /backup", 200),
  request("GET /backup", 401, undefined, NO_TOKEN),
  request("POST /restore", 401, "", NO_TOKEN),
  request("GET /nothing", 404),
];

export const OWN_ROUTES = [...GRAPHQL, ...PAGES_AND_PROBES, ...FILES];
