import { endOf, type Connection, type End, type Span } from "./connection.js";

/**
 * The span to ask for in the place of `loaded`. A list that was paged to its end gets room for one more page, so
 * that a newcomer does not push its last item off the screen.
 */
export function withRoom(loaded: Span, pageSize: number, end: End): Span {
  const isAtEnd = loaded.length > pageSize && end.hasMore === false;
  return isAtEnd ? { ...loaded, length: loaded.length + pageSize } : loaded;
}

/** A span with one more page, at either end. */
export function extended(span: Span, page: Span): Span {
  const length = span.length + page.length;
  if (page.backward === span.backward || page.cursor === undefined) return { ...span, length };
  const lead = { cursor: span.lead?.cursor ?? page.cursor, length: (span.lead?.length ?? 0) + page.length };
  return { ...span, length, lead };
}

/** Whether a page begins just where the items of `shown` end. */
export function continues(page: Span, shown: Connection): boolean {
  return page.cursor === endOf(shown, page.backward).cursor;
}

/** Whether a call asks for some later part of a list. */
export function isPage({ cursor, offset }: Span): boolean {
  return cursor !== undefined || offset > 0;
}
