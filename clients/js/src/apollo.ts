import { ApolloLink, InMemoryCache, type ApolloClient } from "@apollo/client";
import { Fragments } from "./apollo/fragments.js";
import { keeperLink, sender } from "./apollo/link.js";
import { interceptFetchMore } from "./apollo/pages.js";
import { Queries } from "./apollo/queries.js";
import { Store } from "./apollo/store.js";
import type { FeedOptions, InvalidationFeed } from "./feed.js";
import { Keeper } from "./keeper.js";

/**
 * Keeps the cache and the watched queries of an Apollo Client 4 fresh, until the returned feed is stopped.
 * Call it once, before the first query and after the client's link is set.
 */
export function keepFresh(client: ApolloClient, options: FeedOptions): InvalidationFeed {
  const { cache } = client;
  if (!(cache instanceof InMemoryCache)) throw new TypeError("keepFresh needs a client with an InMemoryCache");
  const sendWith = sender(client);
  const queries = new Queries(client, cache, sendWith);
  const fragments = new Fragments(cache, sendWith({}));
  const keeper = new Keeper(options, {
    evict: (evictions) => store.evict(evictions),
    replace: (stale, values) => store.replace(stale, values),
    // Queries come first, so that a patch is sent with a query's own context where there is one.
    watched: () => [...queries.watched(), ...fragments.watched()],
    spanOf: (connection) => queries.spanOf(connection),
  });
  const store: Store = new Store(cache, keeper.unidentified);

  const watchQuery = client.watchQuery.bind(client);
  client.watchQuery = (watchOptions) => {
    const observed = watchQuery(watchOptions);
    interceptFetchMore(queries.of(observed as never), store, keeper.patcher);
    return observed;
  };
  client.query = withFreshReads(client, keeper);
  client.setLink(ApolloLink.from([keeperLink(keeper), client.link]));
  return keeper.feed;
}

/** A query that is asked once is not told of a later patch, so it must not read a value that is being replaced. */
function withFreshReads(client: ApolloClient, { patcher }: Keeper): ApolloClient["query"] {
  const ask: (options: ApolloClient.QueryOptions) => Promise<unknown> = client.query;
  const askFresh: typeof ask = (options) => {
    const defaults = client.defaultOptions.query;
    const fetchPolicy = options.fetchPolicy ?? defaults?.fetchPolicy ?? "cache-first";
    const context = { ...(options.context ?? defaults?.context), orglineBypassesCache: true };
    if (fetchPolicy === "no-cache") return ask({ ...options, context });
    if (fetchPolicy !== "cache-first" || !patcher.isBusy) return ask(options);
    const query = client.cache.transformDocument(options.query);
    const variables = options.variables;
    const isBehind = patcher.holdsPartOf({ query, variables, data: client.cache.readQuery({ query, variables }) });
    return ask(isBehind ? { ...options, fetchPolicy: "network-only" } : options);
  };
  return askFresh;
}
