// Selections made from the release's schema, so that no field is left out of a comparison by oversight.
import {
  assertInterfaceType,
  buildSchema,
  getNamedType,
  isInterfaceType,
  isLeafType,
  isRequiredArgument,
} from "graphql";
import { output } from "../support/programs.js";
import { release } from "../support/release.js";

const schema = buildSchema(await output(release.binary, ["schema"]));

export const EVENT_TYPES = schema
  .getPossibleTypes(assertInterfaceType(schema.getType("Event")))
  .map(({ name }) => name);

const mutations = Object.values(schema.getMutationType()?.getFields() ?? {});
export const KEYED_MUTATIONS = mutations
  .filter(({ args }) => args.some(({ name }) => name === "options"))
  .map(({ name }) => name);

/**
 * Every field of a type that needs no argument, and so on down. A node is given by its key and name.
 * @param {string} typeName
 * @param {{ wholeNodes?: boolean }} [options] gives the first node on each path whole
 * @returns {string}
 */
export function everythingOf(typeName, { wholeNodes = false } = {}) {
  const type = /** @type {any} */ (schema.getType(typeName));
  if (isLeafType(type)) return "";
  const isNode = ["OrgNode", "Unit", "Person", "Group"].includes(typeName);
  if (isNode && !wholeNodes) return "{ key name }";
  const below = { wholeNodes: wholeNodes && !isNode };
  if (!isInterfaceType(type)) return `{ ${fieldsOf(type, below).join(" ")} }`;

  const fragments = schema.getPossibleTypes(type).map((member) => {
    // Two members may give one name to fields of different types.
    const fields = fieldsOf(member, below).map((field) => `${member.name}_${field.split(/\W/)[0]}: ${field}`);
    return `... on ${member.name} { ${fields.join(" ")} }`;
  });
  return `{ __typename ${fragments.join(" ")} }`;
}

/**
 * @param {import("graphql").GraphQLObjectType} type
 * @param {{ wholeNodes: boolean }} options
 */
function fieldsOf(type, options) {
  const fields = Object.values(type.getFields());
  // Edges only repeat the nodes.
  const wanted = fields.filter(({ name, args }) => name !== "edges" && !args.some(isRequiredArgument));
  return wanted.map(({ name, args, type }) => {
    const showAll = args.some((argument) => argument.name === "includeDisabled") ? "(includeDisabled: true)" : "";
    return `${name}${showAll} ${everythingOf(getNamedType(type).name, options)}`;
  });
}
