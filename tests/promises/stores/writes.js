// Fills a store with all that a store can hold.
import { eventually } from "../../support/server.mjs";
import { send } from "../routes/http.js";
import { FOUNDING } from "../support/company.js";
import { everythingOf } from "./selection.js";

/**
 * @typedef {Awaited<ReturnType<typeof import("../../support/server.mjs").startServer>>} Server
 * @typedef {Awaited<ReturnType<typeof fill>>} Filled
 * @typedef {{ name: string, run: (server: Server, token: string) => Promise<any> }} KeyedWrite
 */

const REPORT = `report ${everythingOf("ImportReport")}`;

/**
 * Sending one again is a retry.
 * @type {KeyedWrite[]}
 */
export const KEYED_WRITES = [
  ...FOUNDING.map(([name, args], at) => mutation(name, args, `idempotencyKey: "founding-${at}"`)),
  mutation(
    "updatePerson",
    `input: { id: "bo", phone: "22" }`,
    `idempotencyKey: "options", reason: "A new desk", expectedRevision: 42, unchangedSince: 42`,
  ),
  mutation("createPerson", `input: { name: "Without an id" }`, `idempotencyKey: "generated"`),
  upload("idempotencyKey=plain", "id,name,email\nhal,Hal,hal@example.com\n"),
  upload(
    "idempotencyKey=upload&reason=Hired&filename=staff.csv&as=people&map=id=A&map=name=B&empty=nil&encoding=utf-8" +
      "&under=acme&skipProblems",
    "A,B,superior\nivy,Ivy,nobody\njo,Jo,nil\n",
  ),
  { name: "startImport", run: importInBackground },
];

/**
 * @param {Server} server
 * @param {string} operator the operator's token
 * @param {object} provider of a source
 */
export async function fill(server, operator, provider) {
  /** @type {(query: string, variables?: Record<string, unknown>) => Promise<any>} */
  const ask = (query, variables) => server.graphql(query, variables, operator);
  /** @type {(input: string) => Promise<{ id: string, secret: string }>} */
  const createToken = async (input) =>
    (await ask(`mutation { made: createToken(input: ${input}) { id secret } }`)).made;

  const admin = await createToken(`{ name: "admin", scopes: [ADMIN] }`);
  const reader = await createToken(`{ name: "reader", scopes: [READ], expiresAt: "2999-01-01T00:00:00Z" }`);
  const revoked = await createToken(`{ name: "revoked", scopes: [WRITE, POLICY, AUDIT] }`);
  await ask("mutation ($id: ID!) { revokeToken(id: $id) }", { id: revoked.id });

  const outcomes = [];
  for (const write of KEYED_WRITES) outcomes.push(await write.run(server, admin.secret));

  const source = { id: "branch", under: "acme", idPrefix: "w-", adopt: true, provider };
  await ask("mutation ($source: SourceInput!) { setSource(input: $source) { id } }", { source });
  const synced = await sync(server, operator);
  // It leaves a tombstone, which must keep later syncs from bringing them back.
  await ask(`mutation { erasePerson(input: { id: "w-noa" }) { revision } }`);

  const { createTenant: second } = await ask(`mutation { createTenant(id: "second") { secret } }`);
  await server.graphql(`mutation { createUnit(input: { id: "acme", name: "Other" }) { revision } }`, {}, second.secret);
  await server.graphql(
    `mutation { createPerson(input: { name: "Ada", unit: "acme" }) { revision } }`,
    {},
    second.secret,
  );

  const tokens = { operator, admin: admin.secret, reader: reader.secret, second: second.secret };
  return { tokens, revoked: revoked.secret, outcomes, jobs: [outcomes.at(-1).job, synced.id] };
}

/**
 * @param {Server} server
 * @param {string} token
 */
export async function sync(server, token) {
  const { startSync } = await server.graphql(`mutation { startSync(source: "branch") { id } }`, {}, token);
  return { id: startSync.id, ...(await finished(server, token, startSync.id)) };
}

/**
 * @param {string} name
 * @param {string} args
 * @param {string} options
 * @returns {KeyedWrite}
 */
function mutation(name, args, options) {
  const extra = { createUnit: "unit { id }", createPerson: "person { id }", importJson: REPORT }[name] ?? "";
  const query = `mutation { ${name}(${args}, options: { ${options} }) { revision commit { hash } ${extra} } }`;
  return { name, run: (server, token) => server.graphql(query, {}, token) };
}

/**
 * @param {string} parameters
 * @param {string} body
 * @returns {KeyedWrite}
 */
function upload(parameters, body) {
  return {
    name: "POST /import",
    async run({ url }, token) {
      const response = await send({ url, token }, { line: `POST /import?${parameters}`, body });
      if (!response.ok) throw new Error(await response.text());
      return response.json();
    },
  };
}

/** @type {KeyedWrite["run"]} */
async function importInBackground(server, token) {
  const input = `{ under: "acme", document: { id: "depot", name: "Depot" } }`;
  const query = `mutation { startImport(input: ${input}, options: { idempotencyKey: "job" }) { id } }`;
  const { startImport } = await server.graphql(query, {}, token);
  return { job: startImport.id, ...(await finished(server, token, startImport.id)) };
}

/**
 * @param {Server} server
 * @param {string} token
 * @param {string} id
 */
async function finished(server, token, id) {
  const { job } = await eventually(async () => {
    const answer = await server.graphql(
      `query ($id: ID!) { job(id: $id) { state error revision ${REPORT} } }`,
      { id },
      token,
    );
    if (answer.job.state === "RUNNING") throw new Error(`the job ${id} is still running`);
    return answer;
  });
  if (job.error) throw new Error(job.error);
  return job;
}
