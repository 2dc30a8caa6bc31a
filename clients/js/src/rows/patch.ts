import { Kind, print, type FieldNode, type SelectionNode } from "graphql";
import { isObject, type Answer, type Data, type Place } from "../answers/answer.js";
import type { Field, Request, Scope } from "../answers/selection.js";
import {
  aliased,
  argumentNodes,
  fieldNode,
  fragmentDocument,
  onType,
  queryDocument,
  selectionSet,
  TYPENAME,
} from "../answers/syntax.js";
import type { NewValues } from "../library.js";
import { entry } from "../maps.js";
import { entityLists, PAGE_LIMIT } from "../schema.js";

/** One field of some objects of one type. */
interface Group {
  readonly typename: string;
  readonly field: Field;
  readonly ids: Set<string | null>;
}

/** A query for single fields of single objects, which spares fetching the lists that show them. */
export class Patch {
  readonly #groups = new Map<string, Group>();

  constructor(places: Iterable<Place>) {
    for (const { typename, id, field } of places) {
      entry(this.#groups, groupKey(typename, field), (): Group => ({ typename, field, ids: new Set() })).ids.add(id);
    }
  }

  covers({ typename, id, field }: Place): boolean {
    return this.#groups.get(groupKey(typename, field))?.ids.has(id) ?? false;
  }

  request(): Request {
    const selections = [...this.#groups.values()].flatMap((group, index) => {
      return lookUps(group).map((lookUp, part) => aliased(alias(index, part), lookUp));
    });
    return { query: queryDocument("OrglinePatch", selections) };
  }

  /** What the request's data says, and whether some object is gone. */
  read(data: Data): { values: NewValues[]; someAreGone: boolean } {
    let someAreGone = false;
    const values = [...this.#groups.values()].map(({ typename, field, ids }, index): NewValues => {
      const fragment = fragmentDocument("OrglinePatched", typename, selectionsOf(typename, field));
      if (typename === "Query") {
        return { typename, field, fragment, objects: [{ __typename: typename, [field.key]: data[alias(index, 0)] }] };
      }
      const parts = Array.from({ length: Math.ceil(ids.size / PAGE_LIMIT) }, (_, part) => data[alias(index, part)]);
      const objects = parts.flat().filter((it): it is Data => isObject(it) && ids.has(it.id as string));
      someAreGone ||= objects.length < ids.size;
      return { typename, field, fragment, objects };
    });
    return { values, someAreGone };
  }
}

function alias(group: number, part: number): string {
  return `patch${group}_${part}`;
}

function selectionsOf(typename: string, field: Field): FieldNode[] {
  const { node } = standalone(field);
  return typename === "Query" ? [node] : [TYPENAME, fieldNode("id"), node];
}

/** The root fields that answer for a group. */
function lookUps({ typename, field, ids }: Group): FieldNode[] {
  if (typename === "Query") return [standalone(field).node];
  const selected = [TYPENAME, onType(typename, selectionsOf(typename, field))];
  const list = entityLists[typename];
  if (list) return [fieldNode(list, selected)];
  const keys = [...ids].map((id) => `${typename.toLowerCase()}:${id}`);
  return Array.from({ length: Math.ceil(keys.length / PAGE_LIMIT) }, (_, part) => {
    const some = keys.slice(part * PAGE_LIMIT, (part + 1) * PAGE_LIMIT);
    return { ...fieldNode("nodes", selected), arguments: argumentNodes({ keys: some }) };
  });
}

/** The new values as answers, for a visitor. */
export function answersOf({ typename, field, objects }: NewValues): Answer[] {
  const query = queryDocument("OrglinePatched", selectionsOf(typename, field));
  return objects.map((data) => ({ query, data }));
}

/** The same for fields that select the same, in whichever query. */
export function groupKey(typename: string, field: Field): string {
  return `${typename} ${standalone(field).text}`;
}

const standalones = new WeakMap<Field, { node: FieldNode; text: string }>();

/** A field without the variables, fragments and directives of its document. */
function standalone(field: Field): { node: FieldNode; text: string } {
  const known = standalones.get(field);
  if (known) return known;
  const below = field.nodes.flatMap((node) => node.selectionSet?.selections ?? []);
  const node = inlineField({ ...field.nodes[0], selectionSet: field.below && selectionSet(below) }, field.scope);
  const made = { node, text: print(node) };
  standalones.set(field, made);
  return made;
}

function inlineField(field: FieldNode, scope: Scope): FieldNode {
  const below = field.selectionSet && [TYPENAME, ...inline(field.selectionSet.selections, scope)];
  return {
    ...fieldNode(field.name.value, below),
    alias: field.alias,
    arguments: argumentNodes(scope.argumentsOf(field)),
  };
}

function inline(selections: readonly SelectionNode[], scope: Scope): SelectionNode[] {
  const sent = selections.filter((selection) => scope.includes(selection) && !isLocal(selection));
  return sent.flatMap((selection): SelectionNode | SelectionNode[] => {
    if (selection.kind === Kind.FIELD) return inlineField(selection, scope);
    const fragment = scope.fragmentOf(selection);
    if (!fragment) return [];
    return onType(fragment.typeCondition?.name.value, [TYPENAME, ...inline(fragment.selectionSet.selections, scope)]);
  });
}

/** Whether it is the application's own state, which the server does not know. */
export function isLocal({ directives }: SelectionNode): boolean {
  return directives?.some(({ name }) => name.value === "client") ?? false;
}
