// All that a store answers, to each of its tokens.
import { send } from "../routes/http.js";
import { everythingOf } from "./selection.js";

const DIRECTORY = everythingOf("Directory", { wholeNodes: true });

const QUESTIONS = `{
  disabled: people(filter: { includeDisabled: true }) ${everythingOf("PersonConnection", { wholeNodes: true })}
  search(text: "a") { nodes { key } }
  peopleWhoCan(namespace: "erp", resource: "pay:1", action: "approve") { nodes { key } }
  history(first: 1000) ${everythingOf("CommitConnection")}
  ofUnit: history(filter: { node: { unit: "acme" } }) { nodes { revision } }
  diff(from: 1) ${everythingOf("Diff")}
  verify ${everythingOf("Verification")}
  tokens ${everythingOf("Token")}
}`;

const AT_REVISION = `query ($revision: Revision!, $before: Revision!) {
  asOf(revision: $revision) ${DIRECTORY}
  diff(from: $before, to: $revision) ${everythingOf("Diff")}
}`;

/**
 * @param {import("./writes.js").Server} server
 * @param {import("./writes.js").Filled} filled
 */
export async function answersOf(server, { tokens, revoked, jobs }) {
  /** @type {Record<string, any>} */
  const answers = {};
  for (const [name, token] of Object.entries(tokens)) {
    answers[`viewer ${name}`] = await server.graphql(`{ viewer ${everythingOf("Viewer")} }`, {}, token);
  }
  const refusal = await send({ url: server.url, token: revoked }, { line: "GET /export" });
  answers.revoked = refusal.status;
  answers.operator = await server.graphql(`{ tenants sources ${everythingOf("Source")} }`, {}, tokens.operator);
  for (const id of jobs) {
    const query = `query ($id: ID!) { job(id: $id) ${everythingOf("Job")} }`;
    answers[`job ${id}`] = await server.graphql(query, { id }, tokens.operator);
  }
  const review = `{ review(person: "dee", table: "expenses", step: "manager") ${everythingOf("Review")} }`;
  answers.review = await server.graphql(review, {}, tokens.reader);
  answers.default = await tenantAnswers(server, tokens.admin);
  answers.second = await tenantAnswers(server, tokens.second);
  return answers;
}

/**
 * @param {import("./writes.js").Server} server
 * @param {string} token
 */
async function tenantAnswers(server, token) {
  const present = await server.graphql(DIRECTORY, {}, token);
  const questions = await server.graphql(QUESTIONS, {}, token);
  /** @type {Record<number, unknown>} */
  const past = {};
  for (let revision = 1; revision <= present.revision; revision += 1) {
    past[revision] = await server.graphql(AT_REVISION, { revision, before: revision - 1 }, token);
  }
  const { time } = questions.history.nodes[1];
  const byTime = await server.graphql("query ($time: DateTime) { asOf(time: $time) { revision } }", { time }, token);
  const table = await send({ url: server.url, token }, { line: "GET /export?format=csv" });
  return { present, ...questions, past, byTime, table: await table.text() };
}
