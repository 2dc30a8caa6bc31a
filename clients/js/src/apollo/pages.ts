// Lets a page of `fetchMore` join its list only if it still fits there. Otherwise the list is refreshed, a page longer.
import type { ApolloLink, ObservableQuery } from "@apollo/client";
import { print } from "graphql";
import type { Answer } from "../answers/answer.js";
import type { Request } from "../answers/selection.js";
import { connectionsOf, type Connection, type Span } from "../lists/connection.js";
import { continues, extended, isPage } from "../lists/span.js";
import { keyOf } from "../maps.js";
import type { Patcher } from "../rows/patcher.js";
import type { Arrival } from "../traffic.js";
import type { OwnContext } from "./link.js";
import type { WatchedQuery } from "./queries.js";
import type { Store } from "./store.js";

type Options = ObservableQuery.FetchMoreOptions<unknown, Record<string, unknown>>;
type FetchMore = (options: Options) => Promise<unknown>;

export function interceptFetchMore(query: WatchedQuery, store: Store, patcher: Patcher): void {
  const { observed } = query;
  const fetchMore = observed.fetchMore.bind(observed) as FetchMore;
  const pending = new Map<string, Promise<unknown>>();
  const intercepted: FetchMore = (options) => {
    // A scroll handler often asks for the same page again before it has come.
    const key = keyOf([options.query && print(options.query), observed.variables, options.variables]);
    const known = pending.get(key);
    if (known) return known;
    const page = new FurtherPage(query, store, patcher, options);
    const fetched = page.fetch(fetchMore);
    const forget = (): boolean => pending.delete(key);
    pending.set(key, fetched);
    fetched.then(forget, forget);
    return fetched;
  };
  observed.fetchMore = intercepted as ObservableQuery["fetchMore"];
}

/** One call of `fetchMore`. */
class FurtherPage {
  readonly #query: WatchedQuery;
  readonly #store: Store;
  readonly #patcher: Patcher;
  readonly #options: Options;
  /** What the query showed when the page was asked for, and the span of each list in that. */
  readonly #before: Answer;
  readonly #spans: ReadonlyMap<string, Span>;
  #isLate = false;
  #refresh: Promise<unknown> | undefined;

  constructor(query: WatchedQuery, store: Store, patcher: Patcher, options: Options) {
    this.#query = query;
    this.#store = store;
    this.#patcher = patcher;
    this.#options = options;
    this.#before = query.shown();
    const spanOf = (shown: Connection): Span => ({ ...query.loaded(shown), length: shown.rows ?? 0 });
    const lists = connectionsOf(this.#before).filter(({ rows }) => rows !== undefined);
    this.#spans = new Map(lists.map((shown) => [shown.list, spanOf(shown)]));
  }

  /** Resolves when the list holds the page. */
  fetch(fetchMore: FetchMore): Promise<unknown> {
    const { updateQuery, context = this.#query.observed.options.context } = this.#options;
    const own: OwnContext = { orglineReceivePage: (request, arrival) => this.#receive(request, arrival) };
    const fetched = fetchMore({
      ...this.#options,
      // Another query's page would be judged against that query's list.
      context: { ...context, ...own, queryDeduplication: false },
      updateQuery: updateQuery && ((previous, more) => (this.#isLate ? previous : updateQuery(previous, more))),
    });
    return fetched.then(
      async (result) => {
        await this.#refresh;
        return result;
      },
      (failure: unknown) => {
        // Apollo does not show a query what changed in the cache during a `fetchMore` that failed.
        if (this.#query.stored(this.#before) !== this.#before.data) this.#startRefresh();
        throw failure;
      },
    );
  }

  #receive(request: Request, arrival: Arrival<ApolloLink.Result>): ApolloLink.Result {
    const { result, isCurrent } = arrival;
    const pages = connectionsOf({ ...request, data: result.data }).filter((it) => this.#joinsList(it));
    const stored = connectionsOf({ ...this.#before, data: this.#query.stored(this.#before) });
    this.#isLate = pages.some((page) => !isCurrent || !this.#fits(page, stored));
    if (this.#query.asks(this.#before)) {
      for (const { list, asked } of pages) this.#query.want(list, extended(this.#spans.get(list) as Span, asked));
    }
    if (!this.#isLate) return result;
    arrival.discard();
    this.#startRefresh();
    const extensions = { ...result.extensions };
    this.#store.refuse(extensions);
    return { ...result, extensions };
  }

  #joinsList(page: Connection): boolean {
    const isJoined = this.#options.updateQuery !== undefined || this.#query.merges(page);
    return isJoined && isPage(page.asked) && this.#spans.has(page.list);
  }

  #fits({ list, asked, holder }: Connection, stored: readonly Connection[]): boolean {
    const shown = stored.find((it) => it.list === list && it.rows !== undefined);
    if (!shown || (holder && this.#patcher.holds(holder))) return false;
    // A page by offset has its place whatever is loaded.
    return asked.offset > 0 || continues(asked, shown);
  }

  #startRefresh(): void {
    const { observed } = this.#query;
    if (!observed.hasObservers() || !this.#query.asks(this.#before)) return;
    this.#refresh = observed.refetch();
  }
}
