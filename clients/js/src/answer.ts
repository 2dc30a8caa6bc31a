import { Kind, valueFromASTUntyped, type DocumentNode, type FieldNode, type SelectionSetNode } from "graphql";
import { entityTypes, snapshotTypes } from "./schema.js";

/** An object in an answer. */
export type Data = Record<string | symbol, unknown>;

/** An operation's result, with what was asked. */
export interface Answer {
  readonly query: DocumentNode;
  readonly variables?: Record<string, unknown> | undefined | void;
  readonly data?: unknown;
}

/** A field of an object that a cache finds by id, or of `Query`. */
export interface Place {
  readonly typename: string;
  readonly id: string | null;
  readonly field: string;
}

export interface Visitor {
  /** A field that was read at the present revision. */
  read?(place: Place): void;
  /** A field of an entity selected without its id, which a cache keeps inside `holder`. */
  readUnidentified?(typename: string, field: string, holder: Place | undefined): void;
  /** The copy of an object from the past, from a dry run or from a stream. */
  snapshot?(object: Data): void;
}

type Selections = readonly (SelectionSetNode | undefined)[];

/**
 * Shows a visitor what an answer holds, and returns a copy of its data.
 * It follows the document, so it never enters a JSON scalar and goes no deeper than the query.
 */
export function visitAnswer({ query, variables, data }: Answer, visitor: Visitor): unknown {
  const operation = query.definitions.find((definition) => definition.kind === Kind.OPERATION_DEFINITION);
  if (!operation) return data;
  const fieldsOf = fieldCollector(query);

  function visitFields(
    object: Data,
    selections: Selections,
    visitField: (field: FieldNode) => [boolean, Place?],
  ): Data {
    const copy = { ...object };
    for (const [key, { nodes, below }] of fieldsOf(selections)) {
      if (!(key in object)) continue;
      for (const field of nodes.values()) {
        const [snapshot, holder] = visitField(field);
        if (field.selectionSet) copy[key] = visit(object[key], below, snapshot, holder);
      }
    }
    return copy;
  }

  function visit(value: unknown, selections: Selections, inSnapshot: boolean, holder?: Place): unknown {
    if (Array.isArray(value)) return value.map((item) => visit(item, selections, inSnapshot, holder));
    if (!isObject(value)) return value;
    const typename = String(value.__typename);
    const snapshot = inSnapshot || snapshotTypes.includes(typename);
    const id = fieldsOf(selections).get("id")?.nodes.has("id") ? value.id : undefined;
    const copy = visitFields(value, selections, ({ name: { value: field } }) => {
      if (snapshot || !entityTypes.includes(typename)) return [snapshot, holder];
      if (typeof id !== "string") {
        visitor.readUnidentified?.(typename, field, holder);
        return [false, holder];
      }
      const place = { typename, id, field };
      visitor.read?.(place);
      return [false, place];
    });
    if (snapshot) visitor.snapshot?.(copy);
    return copy;
  }

  const root = [operation.selectionSet];
  const rootField = (field: FieldNode): Place => ({ typename: "Query", id: null, field: field.name.value });
  // The answer to a fragment is the object itself.
  if (isObject(data) && entityTypes.includes(String(data.__typename))) return visit(data, root, false);
  // A root field that failed is not in the data, yet a commit may mend it.
  if (operation.operation === "query") {
    for (const { nodes } of fieldsOf(root).values()) nodes.forEach((field) => visitor.read?.(rootField(field)));
  }
  if (!isObject(data)) return data;

  const values: Record<string, unknown> = { ...variables };
  for (const { variable, defaultValue } of operation.variableDefinitions ?? []) {
    if (defaultValue && values[variable.name.value] === undefined)
      values[variable.name.value] = valueFromASTUntyped(defaultValue);
  }
  return visitFields(data, root, (field) => {
    if (operation.operation === "query") return [false, rootField(field)];
    return [operation.operation === "subscription" || mayBeOutOfTime(field, values)];
  });
}

/** A dry run answers with what never happened, and a retry with what was true at the first try. */
function mayBeOutOfTime(write: FieldNode, variables: Record<string, unknown>): boolean {
  const argument = write.arguments?.find(({ name }) => name.value === "options");
  const options = argument && valueFromASTUntyped(argument.value, variables);
  return isObject(options) && (options.dryRun === true || typeof options.idempotencyKey === "string");
}

/** Fragments on different types may give one response key to different fields, so `nodes` has one for each name. */
type Fields = Map<string, { nodes: Map<string, FieldNode>; below: (SelectionSetNode | undefined)[] }>;

/** Gives the fields of some selections by response key. Type conditions are left to the data: what did not match is absent. */
function fieldCollector(query: DocumentNode): (selections: Selections) => Fields {
  const fragments = new Map<string, SelectionSetNode>();
  for (const definition of query.definitions) {
    if (definition.kind === Kind.FRAGMENT_DEFINITION) fragments.set(definition.name.value, definition.selectionSet);
  }
  const collected = new Map<Selections, Fields>();
  return (selections) => {
    let fields = collected.get(selections);
    if (fields) return fields;
    collected.set(selections, (fields = new Map() as Fields));
    const sets = new Set(selections);
    for (const set of sets) {
      for (const selection of set?.selections ?? []) {
        if (selection.kind === Kind.FRAGMENT_SPREAD) sets.add(fragments.get(selection.name.value));
        else if (selection.kind === Kind.INLINE_FRAGMENT) sets.add(selection.selectionSet);
        else {
          const key = (selection.alias ?? selection.name).value;
          const entry = fields.get(key) ?? { nodes: new Map<string, FieldNode>(), below: [] };
          entry.nodes.set(selection.name.value, selection);
          entry.below.push(selection.selectionSet);
          fields.set(key, entry);
        }
      }
    }
    return fields;
  };
}

function isObject(value: unknown): value is Data {
  return typeof value === "object" && value !== null;
}
