import {
  composeExchanges,
  createRequest,
  gql,
  makeErrorResult,
  makeOperation,
  type Client,
  type Exchange,
  type Operation,
  type OperationResult,
} from "@urql/core";
import { cacheExchange, type CacheExchangeOpts, type UpdatesConfig } from "@urql/exchange-graphcache";
import { filter, make, makeSubject, map, merge, pipe, subscribe, tap } from "wonka";
import type { Answer } from "./answer.js";
import { mayPass } from "./failures.js";
import type { FeedOptions, InvalidationFeed, Stale } from "./feed.js";
import { GraphcacheContents } from "./graphcache.js";
import { Keeper, type Watched } from "./keeper.js";
import { possibleTypes } from "./schema.js";

/** How to reach the invalidations, and how to set up Graphcache. */
export interface ExchangeOptions extends FeedOptions {
  /** Passed to Graphcache. A stored cache is not supported: nothing says which revision it holds. */
  cache?: Omit<CacheExchangeOpts, "storage">;
}

/** An exchange for one client, with the feed that keeps it fresh. */
export type OrglineExchange = Exchange & { readonly feed: InvalidationFeed };

/** Graphcache, kept fresh until `feed` is stopped. It takes the place of `cacheExchange`. */
export function orglineExchange(options: ExchangeOptions): OrglineExchange {
  const fresh = new FreshGraphcache(options);
  return Object.assign(fresh.exchange, { feed: fresh.keeper.feed });
}

/** Graphcache can only be changed from an updater, so each eviction is dressed as a result of this. */
const EVICTION = gql`
  subscription OrglineEviction {
    invalidations {
      revision
    }
  }
`;

/** The extensions of a result that is meant for Graphcache alone. */
const INTERNAL = {};

type Reply = (result: OperationResult) => void;

/** Graphcache between two exchanges: one sees what the application is shown, the other what the server sends. */
class FreshGraphcache {
  readonly keeper: Keeper;
  readonly exchange: Exchange;
  readonly #contents = new GraphcacheContents();
  readonly #refetches = makeSubject<Operation>();
  readonly #toCache = makeSubject<OperationResult>();
  readonly #toServer = makeSubject<Operation>();
  readonly #watched = new Map<number, Watched>();
  readonly #inFlight = new Map<number, AbortController>();
  /** By a result's extensions, the one object that Graphcache hands on unchanged. */
  readonly #settlers = new WeakMap<object, () => void>();
  #client: Client | undefined;
  #evicting: readonly Stale[] | undefined;
  #evictions = 0;

  constructor({ cache = {}, ...options }: ExchangeOptions) {
    this.keeper = new Keeper(options, {
      evict: (stale) => this.#evict(stale),
      watched: () => [...this.#watched].filter(([key]) => !this.#inFlight.has(key)).map(([, query]) => query),
    });
    const graphcache = cacheExchange({
      ...cache,
      possibleTypes: { ...possibleTypes, ...cache.possibleTypes },
      keys: this.#contents.keys(cache.keys),
      updates: this.#updates(cache.updates),
    });
    this.exchange = composeExchanges([this.#above, graphcache, this.#below]);
  }

  readonly #above: Exchange = ({ client, forward }) => {
    if (this.#client) throw new Error("an orglineExchange serves one client; make another for this one");
    this.#client = client;
    return (operations) => {
      const asked = pipe(
        operations,
        tap((operation) => {
          if (operation.kind === "teardown") this.#watched.delete(operation.key);
          else if (operation.kind === "query" && !this.#watched.has(operation.key)) this.#watch(operation);
        }),
      );
      return make((observer) => {
        const show: Reply = (result) => {
          if (result.extensions === INTERNAL) return;
          const settle = result.extensions && this.#settlers.get(result.extensions);
          if (result.operation.kind === "query" && this.#watched.has(result.operation.key))
            this.#watch(result.operation, result);
          observer.next(result);
          settle?.();
        };
        const subscription = pipe(forward(merge([this.#refetches.source, asked])), subscribe(show));
        return () => subscription.unsubscribe();
      });
    };
  };

  readonly #below: Exchange =
    ({ forward }) =>
    (operations) => {
      const passed = pipe(
        operations,
        filter((operation) => {
          if (operation.kind === "teardown") {
            this.#inFlight.get(operation.key)?.abort();
            this.#inFlight.delete(operation.key);
          } else if (operation.kind !== "subscription") {
            this.#fetch(operation);
            return false;
          }
          return true;
        }),
      );
      const streamed = pipe(
        forward(merge([this.#toServer.source, passed])),
        filter((result) => {
          const reply = result.operation.context.orglineReply as Reply | undefined;
          reply?.(result);
          return reply === undefined;
        }),
        map((result) => this.#admit(result)),
      );
      return merge([this.#toCache.source, streamed]);
    };

  #watch(operation: Operation, { data, error }: Partial<OperationResult<unknown>> = {}): void {
    const answer: Answer = { query: operation.query, data };
    const failed = error !== undefined && mayPass(error.graphQLErrors);
    if (failed) this.keeper.retryLater();
    const refetch = (): void => {
      if (operation.context.requestPolicy === "cache-only" || !this.#watched.has(operation.key)) return;
      this.#refetches.next(makeOperation("query", operation, { ...operation.context, requestPolicy: "network-only" }));
    };
    this.#watched.set(operation.key, { answer, failed, refetch });
  }

  #fetch(operation: Operation): void {
    const { key, query, variables, kind } = operation;
    const interest = new AbortController();
    if (kind === "query") {
      // Graphcache holds results in layers while queries are in flight, and a refetch lifts its old layer
      // above later evictions. An empty result closes the layer at once; the keeper puts results in order.
      this.#toCache.next({ operation, extensions: INTERNAL, stale: false, hasNext: false });
      if (this.#inFlight.has(key)) return;
      this.#inFlight.set(key, interest);
    }
    const send = (headers: Record<string, string>): Promise<OperationResult> =>
      new Promise((orglineReply) => {
        const fetchOptions = withHeaders(operation, headers);
        this.#toServer.next(makeOperation(kind, operation, { ...operation.context, fetchOptions, orglineReply }));
      });
    void this.keeper
      .travel({ query, variables, isMutation: kind === "mutation", signal: interest.signal, send })
      .catch((failure: unknown) => ({ result: makeErrorResult(operation, failure as Error), settle: undefined }))
      .then(({ result, settle }) => {
        if (interest.signal.aborted) return;
        this.#inFlight.delete(key);
        const extensions = { ...result.extensions };
        // An optimistic update brings the layers back, so what was evicted under it is evicted once more.
        this.#settlers.set(extensions, () => settle?.(operation.context.optimistic === true));
        this.#toCache.next(this.#admit({ ...result, operation, extensions }));
      });
  }

  #admit(result: OperationResult<unknown>): OperationResult {
    const { query, variables } = result.operation;
    return { ...result, data: this.#contents.admit({ query, variables, data: result.data }, this.keeper.unidentified) };
  }

  #evict(stale: readonly Stale[]): void {
    // With a key of its own, an eviction lies above every earlier layer.
    const operation = this.#client?.createRequestOperation(
      "subscription",
      createRequest(EVICTION, { n: this.#evictions++ }),
    );
    if (!operation) return;
    const data = { invalidations: { __typename: "Invalidation", revision: 0 } };
    this.#evicting = stale;
    this.#toCache.next({ operation, data, extensions: INTERNAL, stale: false, hasNext: false });
  }

  #updates(own: UpdatesConfig = {}): UpdatesConfig {
    const Subscription: UpdatesConfig[string] = {
      ...own.Subscription,
      invalidations: (parent, args, cache, info) => {
        const stale = this.#evicting;
        this.#evicting = undefined;
        if (!stale) own.Subscription?.invalidations?.(parent, args, cache, info);
        for (const entry of stale ?? []) this.#contents.evict(cache, entry);
      },
    };
    return { ...own, Subscription };
  }
}

function withHeaders({ context: { fetchOptions } }: Operation, added: Record<string, string>): RequestInit {
  const options = typeof fetchOptions === "function" ? fetchOptions() : fetchOptions;
  return { ...options, headers: { ...Object.fromEntries(new Headers(options?.headers)), ...added } };
}
