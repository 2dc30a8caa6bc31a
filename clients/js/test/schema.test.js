import assert from "node:assert/strict";
import { it } from "node:test";
import { buildClientSchema, getIntrospectionQuery, getNamedType, isAbstractType, isObjectType } from "graphql";
import { startServer } from "../../../tests/support/server.mjs";
import {
  cursorOnlyFields,
  entityTypes,
  mergeableTypes,
  planMutations,
  possibleTypes,
  snapshotTypes,
} from "../dist/schema.js";

const server = await startServer();
const schema = buildClientSchema(await server.graphql(getIntrospectionQuery()).finally(() => server.stop()));
const types = Object.values(schema.getTypeMap());

it("knows the members of every interface", () => {
  const actual = types
    .filter(isAbstractType)
    .map((type) => [type.name, new Set(schema.getPossibleTypes(type).map(String))]);
  const known = Object.entries(possibleTypes).map(([name, members]) => [name, new Set(members)]);
  assert.deepEqual(Object.fromEntries(known), Object.fromEntries(actual));
});

it("knows every type with an id that the directory holds", () => {
  const reached = new Set([schema.getType("Directory")]);
  for (const type of reached) {
    if (isObjectType(type)) Object.values(type.getFields()).forEach((field) => reached.add(getNamedType(field.type)));
  }
  const withId = [...reached].filter((type) => isObjectType(type) && "id" in type.getFields());
  assert.deepEqual(new Set(entityTypes), new Set(withId.map(String)));
});

it("knows the root connections that take no offset", () => {
  const fields = Object.values(schema.getQueryType()?.getFields() ?? {});
  const connections = fields.filter(({ type }) => getNamedType(type).name.endsWith("Connection"));
  const cursorOnly = connections.filter(({ args }) => !args.some(({ name }) => name === "offset"));
  assert.deepEqual(new Set(cursorOnlyFields), new Set(cursorOnly.map(({ name }) => name)));
});

it("reaches an event's details only inside a snapshot", () => {
  const reached = new Set([schema.getQueryType(), schema.getMutationType()].map(String));
  for (const name of reached) {
    const type = schema.getType(name);
    if (!isObjectType(type) || snapshotTypes.includes(name)) continue;
    for (const field of Object.values(type.getFields())) reached.add(getNamedType(field.type).name);
  }
  const ofThePast = ["Event", ...(possibleTypes.Event ?? []), "Detail", "Impact", "Period"];
  assert.deepEqual(
    ofThePast.filter((name) => reached.has(name)),
    [],
  );
});

it("merges every connection, and no type that is stored under an id", () => {
  for (const name of [...mergeableTypes, ...snapshotTypes]) {
    const type = schema.getType(name);
    assert.ok(isObjectType(type) && (name === "Plan" || !("id" in type.getFields())), name);
  }
  const unmerged = types.map(String).filter((name) => name.endsWith("Connection") && !mergeableTypes.includes(name));
  assert.deepEqual(unmerged, []);
});

it("knows the mutations of plans", () => {
  const mutations = Object.keys(schema.getMutationType()?.getFields() ?? {});
  assert.deepEqual(new Set(planMutations), new Set(mutations.filter((name) => name.endsWith("Plan"))));
});
