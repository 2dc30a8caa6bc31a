import assert from "node:assert/strict";
import { it } from "node:test";
import { currentBinary } from "../support/server.mjs";
import { schemaBreaks } from "./schema/breaks.js";
import { output } from "./support/programs.js";
import { release } from "./support/release.js";

/** These defaults reset an existing grant, which was a fault. A new grant still gets them. */
const CORRECTED = [
  "No longer true: GrantInput.type defaults to DATA.",
  "No longer true: GrantInput.inherit defaults to true.",
];

it("the schema keeps all that the release's has", async () => {
  const released = await output(release.binary, ["schema"]);
  const current = await output(currentBinary, ["schema"]);
  assert.deepEqual(schemaBreaks(released, current), CORRECTED);
});

const SAMPLE = `
  type Query { people(first: Int! = 100, filter: Filter, sort: Sort, under: ID!): [String!]!, hash: String }
  input Filter { deep: Boolean = true, text: String }
  enum Sort { NAME AGE }
`;

for (const [from, to] of [
  ["hash: String", "hash: String!, added(flag: Boolean): Int"],
  ["NAME AGE", "NAME AGE SIZE"],
  ["text: String", "text: String, added: Int! = 1"],
  ["under: ID!", 'under: ID! = "root"'],
]) {
  it(`the schema check accepts ${to}`, () => {
    assert.deepEqual(schemaBreaks(SAMPLE, SAMPLE.replace(from, to)), []);
  });
}

for (const [change, from, to, objection] of [
  ["a renamed field", "hash", "digest", /Query.hash was removed/],
  ["an answer that may be null", "[String!]!", "[String!]", /Query.people changed type/],
  ["a required argument", "sort: Sort", "sort: Sort, tenant: ID!", /required arg tenant/],
  ["a lost enum value", " AGE", "", /AGE was removed/],
  ["another default of an argument", "= 100", "= 50", /people\(first\) defaults to 100/],
  ["another default of an input field", "= true", "= false", /Filter.deep defaults to true/],
  ["a first default", "sort: Sort", "sort: Sort = AGE", /people\(sort\) has no default/],
  ["a new @oneOf", "input Filter", "input Filter @oneOf", /Filter takes several/],
  ["another root", "type Query", "schema { query: Root } type Root { a: Int } type Query", /root of a query/],
]) {
  it(`the schema check objects to ${change}`, () => {
    assert.match(schemaBreaks(SAMPLE, SAMPLE.replace(from, to)).join("\n"), objection);
  });
}
