// Builds the parts of documents that the client writes itself.
import {
  Kind,
  OperationTypeNode,
  visit,
  type ArgumentNode,
  type DocumentNode,
  type FieldNode,
  type InlineFragmentNode,
  type NameNode,
  type SelectionNode,
  type SelectionSetNode,
  type ValueNode,
} from "graphql";
import { enumInputs, jsonInputs } from "../schema.js";
import { responseKey, type Variables } from "./selection.js";

export function nameNode(value: string): NameNode {
  return { kind: Kind.NAME, value };
}

export function selectionSet(selections: readonly SelectionNode[]): SelectionSetNode {
  return { kind: Kind.SELECTION_SET, selections };
}

export function fieldNode(name: string, below?: readonly SelectionNode[]): FieldNode {
  return { kind: Kind.FIELD, name: nameNode(name), selectionSet: below && selectionSet(below) };
}

export function aliased(alias: string, field: FieldNode): FieldNode {
  return { ...field, alias: nameNode(alias) };
}

export function onType(typename: string | undefined, selections: readonly SelectionNode[]): InlineFragmentNode {
  const typeCondition = typename === undefined ? undefined : { kind: Kind.NAMED_TYPE, name: nameNode(typename) };
  return { kind: Kind.INLINE_FRAGMENT, typeCondition, selectionSet: selectionSet(selections) } as InlineFragmentNode;
}

export function queryDocument(name: string, selections: readonly SelectionNode[]): DocumentNode {
  const operation = {
    kind: Kind.OPERATION_DEFINITION,
    operation: OperationTypeNode.QUERY,
    name: nameNode(name),
    selectionSet: selectionSet(selections),
  } as const;
  return { kind: Kind.DOCUMENT, definitions: [operation] };
}

export function fragmentDocument(name: string, typename: string, selections: readonly SelectionNode[]): DocumentNode {
  const fragment = {
    kind: Kind.FRAGMENT_DEFINITION,
    name: nameNode(name),
    typeCondition: { kind: Kind.NAMED_TYPE, name: nameNode(typename) },
    selectionSet: selectionSet(selections),
  } as const;
  return { kind: Kind.DOCUMENT, definitions: [fragment] };
}

/** Arguments as literals. Undefined ones are left out. */
export function argumentNodes(args: Variables): ArgumentNode[] {
  // A round trip through JSON gives what would have been sent as variables, such as the text of a Date.
  const sent = JSON.parse(JSON.stringify(args)) as Variables;
  return Object.entries(sent).map(([name, value]) => {
    return { kind: Kind.ARGUMENT, name: nameNode(name), value: literal(value, name) };
  });
}

/** `input` names the argument or input field. It is undefined inside JSON. */
function literal(value: unknown, input: string | undefined): ValueNode {
  if (Array.isArray(value)) return { kind: Kind.LIST, values: value.map((item) => literal(item, input)) };
  if (typeof value === "boolean") return { kind: Kind.BOOLEAN, value };
  if (typeof value === "number") return { kind: Number.isInteger(value) ? Kind.INT : Kind.FLOAT, value: `${value}` };
  if (typeof value === "string") {
    const isEnum = enumInputs.includes(input ?? "") && /^\w+$/.test(value);
    return isEnum ? { kind: Kind.ENUM, value } : { kind: Kind.STRING, value };
  }
  if (typeof value !== "object" || value === null) return { kind: Kind.NULL };
  const isJson = input === undefined || jsonInputs.includes(input);
  const fields = Object.entries(value).map(([name, member]) => {
    return {
      kind: Kind.OBJECT_FIELD,
      name: nameNode(name),
      value: literal(member, isJson ? undefined : name),
    } as const;
  });
  return { kind: Kind.OBJECT, fields };
}

export const TYPENAME = fieldNode("__typename");

/** Selects `__typename` on every object below the root, as Apollo and urql do by themselves. */
export function withTypenames({ definitions }: DocumentNode): DocumentNode {
  // A new node, since urql keeps a document's hash on it.
  const document: DocumentNode = { kind: Kind.DOCUMENT, definitions };
  return visit(document, {
    Field: {
      leave(field) {
        const selections = field.selectionSet?.selections;
        if (!selections || selections.some((it) => it.kind === Kind.FIELD && responseKey(it) === "__typename")) return;
        return { ...field, selectionSet: selectionSet([...selections, TYPENAME]) };
      },
    },
  });
}
