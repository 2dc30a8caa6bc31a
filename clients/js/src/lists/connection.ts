import { isObject, visitAnswer, type Answer, type ConnectionSite, type Data, type Place } from "../answers/answer.js";
import type { Field, Selection } from "../answers/selection.js";
import { keyOf } from "../maps.js";
import { defaultPageSize } from "../schema.js";

export const PAGING_ARGUMENTS: readonly string[] = ["first", "after", "last", "before", "offset"];

/** A run of a list's items, as the paging arguments give it. */
export interface Span {
  /** Whether it is counted back from `cursor`, or from the end of the list. */
  readonly backward: boolean;
  readonly cursor: string | undefined;
  readonly offset: number;
  readonly length: number;
  /** The part of `length` that was loaded in the other direction, and the cursor which that began at. */
  readonly lead?: { readonly cursor: string; readonly length: number } | undefined;
}

/** One end of the items that a connection holds. Its members are undefined unless the query selects them. */
export interface End {
  readonly cursor: string | undefined;
  readonly hasMore: boolean | undefined;
}

/** What an answer holds of one list. */
export interface Connection {
  /** The same for every page of the list, in every query. */
  readonly list: string;
  readonly path: string;
  readonly typename: string;
  readonly field: string;
  readonly holder: Place | undefined;
  readonly asked: Span;
  /** Undefined if it selects neither `nodes` nor `edges`. More than was asked for if a cache has merged pages. */
  readonly rows: number | undefined;
  readonly start: End;
  readonly end: End;
}

const found = new WeakMap<Answer, readonly Connection[]>();

/** Outer ones come before those inside them. */
export function connectionsOf(answer: Answer): readonly Connection[] {
  const known = found.get(answer);
  if (known) return known;
  const connections: Connection[] = [];
  visitAnswer(answer, { connection: (site) => void connections.push(describe(site)) });
  found.set(answer, connections);
  return connections;
}

export function listAt({ parentName, field }: ConnectionSite): string {
  const choice = Object.entries(field.args).filter(([name]) => !PAGING_ARGUMENTS.includes(name));
  return `${parentName}.${field.name}${keyOf(Object.fromEntries(choice))}`;
}

export function askedBy({ name, args }: Field): Span {
  const backward = args.last !== undefined;
  return {
    backward,
    cursor: (backward ? args.before : args.after) as string | undefined,
    offset: Number(args.offset ?? 0),
    length: Number(args.last ?? args.first ?? defaultPageSize(name)),
  };
}

/** The end at which paging in that direction goes on. */
export function endOf(connection: Connection, backward: boolean): End {
  return backward ? connection.start : connection.end;
}

function describe(site: ConnectionSite): Connection {
  const { field, value, holder, parent } = site;
  const [edges, edge] = selected(value, field.below, "edges");
  const [nodes] = selected(value, field.below, "nodes");
  const [pageInfo, info] = selected(value, field.below, "pageInfo");
  const end = (cursorField: string, moreField: string, index: number): End => {
    const outermost: unknown = Array.isArray(edges) ? edges.at(index) : undefined;
    const cursor = selected(pageInfo, info, cursorField)[0] ?? selected(outermost, edge, "cursor")[0];
    const hasMore = selected(pageInfo, info, moreField)[0];
    return { cursor: (cursor ?? undefined) as string | undefined, hasMore: hasMore as boolean | undefined };
  };
  const lengths = [edges, nodes].filter(Array.isArray).map((items) => items.length);
  return {
    list: listAt(site),
    path: field.path,
    typename: typeof parent.__typename === "string" ? parent.__typename : "Query",
    field: field.name,
    holder,
    asked: askedBy(field),
    rows: lengths.length > 0 ? Math.max(...lengths) : undefined,
    start: end("startCursor", "hasPreviousPage", 0),
    end: end("endCursor", "hasNextPage", -1),
  };
}

/** The value of a field under whichever alias, and what is selected of it. */
function selected(object: unknown, selection: Selection | undefined, name: string): [unknown?, Selection?] {
  const field = selection?.fields().find((it) => it.name === name);
  return field && isObject(object) ? [(object satisfies Data)[field.key], field.below] : [];
}
