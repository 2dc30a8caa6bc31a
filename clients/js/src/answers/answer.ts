import { keyOf } from "../maps.js";
import { entityTypes, snapshotTypes } from "../schema.js";
import { Scope, type Field, type Request, type Selection } from "./selection.js";

/** An object in an answer. */
export type Data = Record<string | symbol, unknown>;

/** An operation's result, with what was asked. */
export interface Answer extends Request {
  readonly data?: unknown;
  /** For a write: its result cannot be that of an earlier try, as an optimistic one cannot. */
  readonly isFirstTry?: boolean;
}

/** A field of an object that a cache finds by id, or of `Query`. */
export interface Place {
  readonly typename: string;
  readonly id: string | null;
  readonly field: Field;
  /** Whether the object is an item of a connection, or lies below one. */
  readonly inRow: boolean;
}

/** Where an object lies in an answer. */
interface Location {
  readonly inSnapshot: boolean;
  readonly inRow: boolean;
  /** The nearest field of an identified object above it. */
  readonly holder: Place | undefined;
  /** Names the object alike in every answer. */
  readonly name: () => string;
}

/** A field whose value is a connection. */
export interface ConnectionSite {
  /** The copy of the object that has the field. */
  readonly parent: Data;
  readonly parentName: string;
  readonly field: Field;
  readonly value: Data;
  readonly holder: Place | undefined;
}

export interface Visitor {
  /** A field that was read at the present revision, with the copy of its object. */
  read?(place: Place, object: Data): void;
  /** A field of an entity selected without its id, which a cache keeps inside `holder`. */
  readUnidentified?(typename: string, field: Field, holder: Place | undefined): void;
  /** The copy of an object from the past, from a dry run or from a stream. */
  snapshot?(object: Data): void;
  /** What it returns takes the connection's place, and is visited instead. */
  connection?(site: ConnectionSite): Data | undefined | void;
}

/**
 * Shows a visitor what an answer holds, and returns a copy of its data.
 * It follows the document, so it never enters a JSON scalar and goes no deeper than the query.
 */
export function visitAnswer(answer: Answer, visitor: Visitor): unknown {
  const { data } = answer;
  const scope = new Scope(answer);
  if (!scope.operation) return data;
  const kind: string = scope.operation.operation;
  const root = scope.root();

  /** Replaces a field's value in `parent` by its copy. */
  function visitField(parent: Data, field: Field, at: Location): void {
    if (!field.below) return;
    let value = parent[field.key];
    let { inRow } = at;
    if (isConnection(value)) {
      value = visitor.connection?.({ parent, parentName: at.name(), field, value, holder: at.holder }) ?? value;
      inRow = true;
    }
    const name = (): string => `${at.name()}.${field.name}${keyOf(field.args)}`;
    parent[field.key] = visit(value, field.below, { ...at, inRow, name });
  }

  function visit(value: unknown, selection: Selection, at: Location): unknown {
    if (Array.isArray(value)) {
      return value.map((item, index) => visit(item, selection, { ...at, name: () => `${at.name()}.${index}` }));
    }
    if (!isObject(value)) return value;
    const copy = { ...value };
    const typename = typeof value.__typename === "string" ? value.__typename : undefined;
    const fields = selection.fields(typename).filter(({ key }) => key in value);
    const inSnapshot = at.inSnapshot || snapshotTypes.includes(typename ?? "");
    const isEntity = typename !== undefined && !inSnapshot && entityTypes.includes(typename);
    const id = fields.some(({ key, name }) => key === "id" && name === "id") ? value.id : undefined;
    for (const field of fields) {
      if (isEntity && typeof id === "string") {
        const holder = { typename, id, field, inRow: at.inRow };
        visitField(copy, field, { ...at, holder, name: () => `${typename}:${id}` });
        visitor.read?.(holder, copy);
      } else {
        if (isEntity) visitor.readUnidentified?.(typename, field, at.holder);
        visitField(copy, field, { ...at, inSnapshot });
      }
    }
    if (inSnapshot) visitor.snapshot?.(copy);
    return copy;
  }

  const top: Location = { inSnapshot: false, inRow: false, holder: undefined, name: () => "Query" };
  // The answer to a fragment is the object itself.
  if (isObject(data) && entityTypes.includes(String(data.__typename))) return visit(data, root, top);
  const copy = isObject(data) ? { ...data } : {};
  for (const field of root.fields()) {
    const holder = kind === "query" ? { typename: "Query", id: null, field, inRow: false } : undefined;
    const inSnapshot = kind === "subscription" || (kind === "mutation" && mayBeOutOfTime(field, answer));
    if (field.key in copy) visitField(copy, field, { ...top, inSnapshot, holder });
    // A root field that failed is not in the data, yet a commit may mend it.
    if (holder) visitor.read?.(holder, copy);
  }
  return isObject(data) ? copy : data;
}

/** A dry run answers with what never happened, and a retry with what was true at the first try. */
function mayBeOutOfTime({ args: { options } }: Field, { isFirstTry }: Answer): boolean {
  if (!isObject(options)) return false;
  return options.dryRun === true || (typeof options.idempotencyKey === "string" && !isFirstTry);
}

function isConnection(value: unknown): value is Data {
  return isObject(value) && typeof value.__typename === "string" && value.__typename.endsWith("Connection");
}

export function isObject(value: unknown): value is Data {
  return typeof value === "object" && value !== null;
}
