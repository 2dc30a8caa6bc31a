import type { Exchange } from "@urql/core";
import type { CacheExchangeOpts } from "@urql/exchange-graphcache";
import type { FeedOptions, InvalidationFeed } from "./feed.js";
import { FreshGraphcache } from "./urql/exchange.js";

/** How to reach the invalidations, and how to set up Graphcache. */
export interface ExchangeOptions extends FeedOptions {
  /** Passed to Graphcache. A stored cache is not supported: nothing says which revision it holds. */
  cache?: Omit<CacheExchangeOpts, "storage">;
}

/** An exchange for one client, with the feed that keeps it fresh. */
export type OrglineExchange = Exchange & { readonly feed: InvalidationFeed };

/** Graphcache, kept fresh until `feed` is stopped. It takes the place of `cacheExchange`. */
export function orglineExchange({ cache = {}, ...options }: ExchangeOptions): OrglineExchange {
  const fresh = new FreshGraphcache(options, cache);
  return Object.assign(fresh.exchange, { feed: fresh.feed });
}
