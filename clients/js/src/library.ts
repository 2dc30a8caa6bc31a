// What the keeper needs of a client library.
import type { DocumentNode } from "graphql";
import type { Answer, Data } from "./answers/answer.js";
import type { Field, Request } from "./answers/selection.js";
import type { Stale } from "./feed.js";
import type { Connection, Span } from "./lists/connection.js";
import type { Result } from "./lists/plan.js";

export interface Library {
  /** Drops these from the cache. */
  evict(evictions: readonly Eviction[]): void;
  /** The queries and fragments on screen. */
  watched(): Iterable<Watched>;
  /** Drops those fields and writes their new values, as one change. Only asked for if some watcher takes patches. */
  replace?(stale: readonly Stale[], values: readonly NewValues[]): void;
  /** The span to fetch in the place of a connection's own, to keep what is loaded. */
  spanOf?(connection: Connection): Span | undefined;
  /** Told of each list in an answer that is about to arrive, and of the span that was fetched in its place, if any. */
  noteList?(connection: Connection, span: Span | undefined): void;
}

export interface Eviction extends Stale {
  /** Whether a field stays in the cache for now, because it is on screen and its new value is being fetched. */
  readonly spares?: (id: string | null, field: string) => boolean;
}

/** One field of some objects, as it is now. */
export interface NewValues {
  readonly typename: string;
  readonly field: Field;
  /** Defines one fragment on the type, which selects what each object holds. */
  readonly fragment: DocumentNode;
  /** Each has `__typename`, the field under its response key, and unless it is `Query` an `id`. */
  readonly objects: readonly Data[];
}

export interface Sent extends Result {
  readonly errors?: readonly unknown[] | undefined;
}

export type Send<R> = (request: Request, headers: Record<string, string>) => Promise<R>;

export interface Watched {
  /** What it shows. Each is the same object until it changes. */
  readonly answers: readonly Answer[];
  /** Whether its next answer is on its way. */
  readonly isFetching: boolean;
  /** Whether its last fetch failed for a cause that may pass. */
  readonly failed: boolean;
  /** A fragment has none: every field of it is patched. */
  readonly refetch?: () => void;
  /** Sends a patch's query as its own would be sent. Without it, it takes no patches. */
  readonly send?: Send<Sent>;
  /** Whether fragments may come to read its rows from the cache while it is being refetched. */
  readonly feedsFragments?: boolean;
}
