import {
  CombinedGraphQLErrors,
  NetworkStatus,
  type ApolloClient,
  type DefaultContext,
  type InMemoryCache,
  type ObservableQuery,
} from "@apollo/client";
import type { Answer } from "../answers/answer.js";
import { mayPass } from "../failures.js";
import type { Send, Sent, Watched } from "../library.js";
import { connectionsOf, endOf, type Connection, type Span } from "../lists/connection.js";
import { withRoom } from "../lists/span.js";
import { keyOf } from "../maps.js";

/** The watched queries of a client. */
export class Queries {
  readonly #client: ApolloClient;
  readonly #cache: InMemoryCache;
  readonly #sendWith: (context: DefaultContext) => Send<Sent>;
  readonly #known = new WeakMap<ObservableQuery, WatchedQuery>();

  constructor(client: ApolloClient, cache: InMemoryCache, sendWith: (context: DefaultContext) => Send<Sent>) {
    this.#client = client;
    this.#cache = cache;
    this.#sendWith = sendWith;
  }

  of(observed: ObservableQuery): WatchedQuery {
    const query = this.#known.get(observed) ?? new WatchedQuery(observed, this.#cache);
    this.#known.set(observed, query);
    return query;
  }

  watched(): Watched[] {
    return this.#active().map((query) => {
      const { observed } = query;
      const { error } = observed.getCurrentResult();
      const followsCache = error === undefined && observed.options.fetchPolicy !== "no-cache";
      return {
        answers: [query.shown()],
        isFetching: query.isRefreshing,
        failed: error !== undefined && mayPass(CombinedGraphQLErrors.is(error) ? error.errors : undefined),
        // Its subscribers are told of a failure.
        refetch: () => void observed.refetch().catch(() => undefined),
        send: followsCache ? this.#sendWith(observed.options.context ?? {}) : undefined,
        feedsFragments: true,
      };
    });
  }

  /** The longest span that some query shows in the place where this connection will be stored. */
  spanOf(connection: Connection): Span | undefined {
    let longest: Span | undefined;
    for (const query of this.#active()) {
      const shown = connectionsOf(query.shown()).filter((it) => query.storesTogether(it, connection));
      for (const each of shown) {
        const loaded = query.loaded(each);
        const span = withRoom(loaded, each.asked.length, endOf(each, loaded.backward));
        if (span.length > (longest ?? connection.asked).length) longest = span;
      }
    }
    return longest;
  }

  #active(): WatchedQuery[] {
    const active = [...this.#client.getObservableQueries("active")];
    return active.filter(({ options }) => options.fetchPolicy !== "cache-only").map((observed) => this.of(observed));
  }
}

/** One watched query, and how much of its lists it has loaded. */
export class WatchedQuery {
  readonly #cache: InMemoryCache;
  #shown: Answer | undefined;
  /** By list, for its present variables. It counts the pages that came too late to be written. */
  readonly #spans = new Map<string, Span>();

  constructor(
    readonly observed: ObservableQuery,
    cache: InMemoryCache,
  ) {
    this.#cache = cache;
  }

  /** Whether its whole answer, and not just a further page, is on its way. */
  get isRefreshing(): boolean {
    const { loading, networkStatus } = this.observed.getCurrentResult();
    return loading && networkStatus !== NetworkStatus.fetchMore;
  }

  /** Its last whole answer. That is read from the cache, as its own result may be masked, optimistic or a tick behind. */
  shown(): Answer {
    const { query, variables } = this.observed;
    if (this.#shown && !this.asks(this.#shown)) {
      this.#shown = undefined;
      this.#spans.clear();
    }
    const last = this.#shown?.data;
    // During a refresh, other queries may have written a part of the evicted list.
    const stored = this.isRefreshing && last ? undefined : this.stored({ query, variables });
    const data = stored ?? last ?? this.observed.getCurrentResult().data;
    if (!this.#shown || data !== last) this.#shown = { query, variables, data };
    return this.#shown;
  }

  /** Whether that is still its request. */
  asks({ query, variables }: Answer): boolean {
    return query === this.observed.query && keyOf(variables) === keyOf(this.observed.variables);
  }

  /** The data that a further page of that request would be added to. Undefined once some of it is evicted. */
  stored({ query, variables }: Answer): unknown {
    if (this.observed.options.fetchPolicy === "no-cache") return this.observed.getCurrentResult().data;
    const diff = this.#cache.diff({ query, variables: variables ?? {}, optimistic: false, returnPartialData: true });
    return diff.complete ? diff.result : undefined;
  }

  /** Whether a field policy joins the pages of this list. */
  merges({ typename, field }: Connection): boolean {
    return this.#cache.policies.getMergeFunction(typename, field, undefined) !== undefined;
  }

  /** Whether writing `incoming` replaces what it shows as `shown`. */
  storesTogether(shown: Connection, incoming: Connection): boolean {
    const [a, b] = [shown.asked, incoming.asked];
    const startAlike = a.backward === b.backward && a.cursor === b.cursor && a.offset === b.offset;
    return shown.list === incoming.list && startAlike && (a.length === b.length || this.merges(shown));
  }

  /** The span that a refresh of one of its lists must cover. */
  loaded({ list, asked, rows = 0 }: Connection): Span {
    const span = this.#spans.get(list) ?? asked;
    return { ...span, length: Math.max(span.length, rows) };
  }

  /** Notes that the application has asked for that much of a list. */
  want(list: string, span: Span): void {
    if (span.length > (this.#spans.get(list)?.length ?? 0)) this.#spans.set(list, span);
  }
}
