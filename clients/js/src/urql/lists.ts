// With `relayPagination`, a query asks for its list's last page alone, and the resolver joins that to the pages before.
// So the last page is all that urql would fetch again. Here it is answered with the whole list instead.
import type { ResolverConfig } from "@urql/exchange-graphcache";
import type { Answer, Place } from "../answers/answer.js";
import { staleAt, stalesPlace } from "../answers/footprint.js";
import type { Request, Variables } from "../answers/selection.js";
import type { Stale } from "../feed.js";
import type { Eviction } from "../library.js";
import { connectionsOf, endOf, type Connection, type End, type Span } from "../lists/connection.js";
import { withRoom } from "../lists/span.js";
import { keyOf, setRecent } from "../maps.js";

/** How many lists are remembered. One that is forgotten is refreshed from its last page. */
const LISTS = 1_000;

/** How many former ends of a list are remembered, at which an application that is behind may ask to go on. */
const ENDS = 100;

/** What has been loaded of one list, in one direction. */
interface Loaded {
  readonly holder: Place | undefined;
  span: Span;
  rows: number;
  end: End;
  /** Whether the cache still holds all of it. */
  isIntact: boolean;
  /** The cursors of the pages that count in the span. */
  readonly pages: Set<string | undefined>;
  readonly formerEnds: Map<string | undefined, true>;
}

export class PagedLists {
  readonly #resolvers: ResolverConfig;
  readonly #shown: () => Answer[];
  readonly #lists = new Map<string, Loaded>();

  /** A list with a resolver is taken to have its pages joined. */
  constructor(resolvers: ResolverConfig, shown: () => Answer[]) {
    this.#resolvers = resolvers;
    this.#shown = shown;
  }

  spanOf(connection: Connection): Span | undefined {
    const loaded = this.#loaded(connection);
    if (!loaded || appends(connection.asked, loaded)) return undefined;
    const { cursor, length: pageSize } = connection.asked;
    const isFurther = cursor === loaded.end.cursor ? cursor !== undefined : !loaded.pages.has(cursor);
    const length = Math.max(loaded.span.length, loaded.rows);
    if (isFurther) return { ...loaded.span, length: length + pageSize };
    const span = withRoom({ ...loaded.span, length }, pageSize, loaded.end);
    return span.cursor === cursor && span.length <= pageSize ? undefined : span;
  }

  /** Notes a page, or the whole span that came in its place. */
  note(connection: Connection, whole: Span | undefined): void {
    if (!this.#isJoined(connection)) return;
    const { asked, holder, rows = 0 } = connection;
    const end = endOf(connection, asked.backward);
    const known = this.#loaded(connection);
    const loaded = known ?? { holder, span: asked, rows, end, isIntact: true, pages: new Set(), formerEnds: new Map() };
    if (known && !whole && appends(asked, known)) {
      loaded.span = { ...known.span, length: known.rows + asked.length };
      loaded.rows += rows;
    } else {
      // The room that a refresh was given does not count as loaded.
      if (whole) loaded.span = { ...whole, length: Math.max(rows, loaded.span.length) };
      loaded.rows = rows;
    }
    setRecent(loaded.formerEnds, loaded.end.cursor, true, ENDS);
    loaded.end = end;
    loaded.isIntact = true;
    loaded.pages.add(asked.cursor);
    setRecent(this.#lists, keyOfList(connection), loaded, LISTS);
  }

  evict(evictions: readonly Eviction[]): void {
    for (const loaded of this.#lists.values()) {
      const { holder } = loaded;
      if (holder && evictions.some((eviction) => stalesPlace(eviction, holder))) loaded.isIntact = false;
    }
  }

  /**
   * The fields that hold those lists of an answer whose earlier pages Graphcache could not read back with it,
   * as when a row's field was evicted between the query for one page and that for the next.
   */
  broken(sent: Answer, shown: Answer): Stale[] {
    const isBroken = (page: Connection): boolean => {
      const loaded = this.#isJoined(page) ? this.#lists.get(keyOfList(page)) : undefined;
      if (!loaded) return false;
      const rows = connectionsOf(shown).find(({ list, path }) => list === page.list && path === page.path)?.rows;
      // Rows that moved while the feed was away may have been joined as one, so any more than the page will do.
      return rows === undefined || (page.rows !== loaded.rows && rows <= (page.rows ?? 0));
    };
    return connectionsOf(sent).flatMap((page) => (page.holder && isBroken(page) ? staleAt(page.holder) : []));
  }

  /**
   * Whether a list has come to end at the very cursor that its query goes on from, as after a page of newcomers.
   * The application would ask for more by setting its variables to what they are, and nothing would happen.
   */
  isStuck(shown: Answer): boolean {
    return connectionsOf(shown).some((connection) => {
      const { cursor, backward } = connection.asked;
      const end = endOf(connection, backward);
      const isLoadedEnd = this.#lists.get(keyOfList(connection))?.end.cursor === cursor;
      return cursor !== undefined && isLoadedEnd && end.cursor === cursor && end.hasMore === true;
    });
  }

  /** Whether a request differs from an earlier one of its document only in going on from another cursor. */
  goesOn(earlier: Answer, request: Request): boolean {
    const pages = connectionsOf({ ...request, data: earlier.data }).filter((it) => this.#isJoined(it));
    const cursors: unknown[] = pages.flatMap(({ asked }) => asked.cursor ?? []);
    const before: Variables = { ...earlier.variables };
    const now: Variables = { ...request.variables };
    const changed = Object.keys({ ...before, ...now }).filter((name) => keyOf(before[name]) !== keyOf(now[name]));
    return cursors.length > 0 && changed.every((name) => cursors.includes(now[name]));
  }

  #isJoined({ typename, field, rows }: Connection): boolean {
    return rows !== undefined && this.#resolvers[typename]?.[field] !== undefined;
  }

  /** What a call belongs to. Undefined if it starts a list afresh. */
  #loaded(connection: Connection): Loaded | undefined {
    const loaded = this.#isJoined(connection) ? this.#lists.get(keyOfList(connection)) : undefined;
    if (!loaded) return undefined;
    const { cursor } = connection.asked;
    if (cursor === loaded.span.cursor) return loaded.isIntact || this.#isShown(connection) ? loaded : undefined;
    const isOwnCursor = cursor === loaded.end.cursor || loaded.pages.has(cursor) || loaded.formerEnds.has(cursor);
    return isOwnCursor && cursor !== undefined ? loaded : undefined;
  }

  #isShown({ list }: Connection): boolean {
    return this.#shown().some((answer) =>
      connectionsOf(answer).some((it) => it.list === list && it.rows !== undefined),
    );
  }
}

/** Whether a page can be stored as it is. One that was asked for before may stand for the whole list in the cache. */
function appends({ cursor }: Span, loaded: Loaded): boolean {
  return loaded.isIntact && cursor === loaded.end.cursor && !loaded.pages.has(cursor);
}

/** `relayPagination` joins only the calls that have the same offset. */
function keyOfList({ list, asked }: Connection): string {
  return `${list} ${asked.backward} ${asked.offset}`;
}
