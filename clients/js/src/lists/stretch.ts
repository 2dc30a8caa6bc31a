// Rewrites a query so that some of its connections give another span than it asks for.
import { Kind, visit, type DocumentNode, type FieldNode, type SelectionNode, type SelectionSetNode } from "graphql";
import { pathTo, responseKey, Scope, type Request } from "../answers/selection.js";
import { aliased, argumentNodes, fieldNode, onType, selectionSet } from "../answers/syntax.js";
import { cursorOnlyFields, PAGE_LIMIT } from "../schema.js";
import { PAGING_ARGUMENTS, type Span } from "./connection.js";

/** The response keys of what a stretched connection selects besides, so that it can be cut anywhere. */
export const CURSORS = "orglineCursors";
export const FLAGS = "orglineFlags";

const EXTRAS = [
  aliased(CURSORS, fieldNode("edges", [fieldNode("cursor")])),
  aliased(FLAGS, fieldNode("pageInfo", [fieldNode("hasPreviousPage"), fieldNode("hasNextPage")])),
];

/** The response key of one part of a connection. The first keeps the query's own. */
export function partKey(key: string, part: number): string {
  return part === 0 ? key : `orglinePart${part}_${key}`;
}

/** A span past the server's page limit is asked for in parts of one request, so that all are of one revision. */
export function stretch(request: Request, spans: ReadonlyMap<string, Span>): Request {
  const scope = new Scope(request);
  if (!scope.operation) return request;

  // Fragments are expanded, since one may be spread at several paths.
  function rewrite({ selections }: SelectionSetNode, parentPath: string): SelectionNode[] {
    return selections.flatMap((selection): SelectionNode | SelectionNode[] => {
      if (selection.kind !== Kind.FIELD) {
        const fragment = scope.fragmentOf(selection);
        if (!fragment) return selection;
        const expanded = onType(fragment.typeCondition?.name.value, rewrite(fragment.selectionSet, parentPath));
        return { ...expanded, directives: selection.directives };
      }
      if (!selection.selectionSet) return selection;
      const path = pathTo(parentPath, responseKey(selection));
      const below = rewrite(selection.selectionSet, path);
      const span = spans.get(path);
      if (!span) return { ...selection, selectionSet: selectionSet(below) };
      return parts({ ...selection, selectionSet: selectionSet([...below, ...EXTRAS]) }, span);
    });
  }

  const selections = selectionSet(rewrite(scope.operation.selectionSet, ""));
  const used = new Set<string>();
  visit(selections, { Variable: ({ name }) => void used.add(name.value) });
  // The server refuses a variable that is defined and not used.
  const variableDefinitions = scope.operation.variableDefinitions?.filter((it) => used.has(it.variable.name.value));
  const operation = { ...scope.operation, variableDefinitions, selectionSet: selections };
  const query: DocumentNode = { kind: Kind.DOCUMENT, definitions: [operation] };
  return { query, variables: Object.fromEntries(Object.entries(scope.variables).filter(([name]) => used.has(name))) };
}

function parts(field: FieldNode, { backward, cursor, offset, length }: Span): FieldNode[] {
  const kept = field.arguments?.filter(({ name }) => !PAGING_ARGUMENTS.includes(name.value)) ?? [];
  const count = cursorOnlyFields.includes(field.name.value) ? 1 : Math.max(1, Math.ceil(length / PAGE_LIMIT));
  return Array.from({ length: count }, (_, part) => {
    const size = Math.min(PAGE_LIMIT, length - part * PAGE_LIMIT);
    const paging = backward ? { last: size, before: cursor } : { first: size, after: cursor };
    const skipped = offset + part * PAGE_LIMIT;
    const args = [...kept, ...argumentNodes({ ...paging, offset: skipped || undefined })];
    return aliased(partKey(responseKey(field), part), { ...field, arguments: args });
  });
}
