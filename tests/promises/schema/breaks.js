import {
  OperationTypeNode,
  buildSchema,
  findBreakingChanges,
  isInputObjectType,
  isInterfaceType,
  isObjectType,
  isRequiredArgument,
  print,
} from "graphql";

/**
 * The changes to a schema that can break a program. New enum values and optional inputs are additions.
 * @param {string} released the text of a schema
 * @param {string} current
 */
export function schemaBreaks(released, current) {
  const before = buildSchema(released);
  const after = buildSchema(current);
  const changes = findBreakingChanges(before, after).map(({ description }) => description);
  const kept = new Set(overlookedFacts(after));
  const lost = [...overlookedFacts(before)].filter((fact) => !kept.has(fact));
  return [...changes, ...lost.map((fact) => `No longer true: ${fact}.`)];
}

/**
 * What programs rely on and `findBreakingChanges` does not compare.
 * @param {import("graphql").GraphQLSchema} schema
 */
function* overlookedFacts(schema) {
  for (const operation of Object.values(OperationTypeNode)) {
    const root = schema.getRootType(operation);
    if (root) yield `the root of a ${operation} is ${root.name}`;
  }
  for (const type of Object.values(schema.getTypeMap())) {
    if (isInputObjectType(type)) {
      if (!type.isOneOf) yield `${type.name} takes several fields at once`;
      for (const field of Object.values(type.getFields())) yield* defaultOf(`${type.name}.${field.name}`, field);
    } else if (isObjectType(type) || isInterfaceType(type)) {
      for (const field of Object.values(type.getFields())) {
        for (const argument of field.args) yield* defaultOf(`${type.name}.${field.name}(${argument.name})`, argument);
      }
    }
  }
}

/**
 * What leaving an input out means. A first default changes that too.
 * @param {string} name
 * @param {import("graphql").GraphQLArgument} input
 */
function* defaultOf(name, input) {
  if (isRequiredArgument(input)) return;
  const value = input.astNode?.defaultValue;
  yield value ? `${name} defaults to ${print(value)}` : `${name} has no default`;
}
