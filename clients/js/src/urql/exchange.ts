import {
  composeExchanges,
  makeErrorResult,
  makeOperation,
  type Exchange,
  type Operation,
  type OperationResult,
} from "@urql/core";
import { cacheExchange, type CacheExchangeOpts } from "@urql/exchange-graphcache";
import { filter, make, map, merge, pipe, subscribe } from "wonka";
import type { Answer } from "../answers/answer.js";
import type { FeedOptions, InvalidationFeed } from "../feed.js";
import { Keeper } from "../keeper.js";
import type { Eviction, NewValues, Watched } from "../library.js";
import { entry } from "../maps.js";
import { possibleTypes } from "../schema.js";
import type { Arrival } from "../traffic.js";
import { GraphcacheContents } from "./graphcache.js";
import { PagedLists } from "./lists.js";
import { OnScreen } from "./screen.js";
import { Server } from "./server.js";
import { typed } from "./typenames.js";
import { Writer } from "./writer.js";

/** An answer of the server's on its way through Graphcache. */
interface Landing {
  readonly sent: Answer;
  readonly settle: () => void;
}

/** Graphcache between two exchanges: one sees what the application is shown, the other what the server sends. */
export class FreshGraphcache {
  readonly exchange: Exchange;
  readonly #keeper: Keeper;
  readonly #lists: PagedLists;
  readonly #contents = new GraphcacheContents();
  readonly #server = new Server();
  readonly #writer = new Writer();
  readonly #onScreen = new Map<number, OnScreen>();
  readonly #inFlight = new Map<number, AbortController>();
  /** By a result's extensions, the one object that Graphcache hands on unchanged. */
  readonly #landings = new WeakMap<object, Landing>();
  /** By document, since the query for a further page is another query. */
  readonly #lastShown = new WeakMap<object, Answer>();

  constructor(options: FeedOptions, cache: CacheExchangeOpts) {
    this.#lists = new PagedLists(cache.resolvers ?? {}, () => [...this.#onScreen.values()].map((it) => it.answer));
    this.#keeper = new Keeper(options, {
      evict: (evictions) => this.#change(evictions, []),
      replace: (stale, values) => this.#change(stale, values),
      watched: () => [...this.#onScreen.values()].map((query) => this.#watched(query)),
      spanOf: (connection) => this.#lists.spanOf(connection),
      noteList: (connection, span) => this.#lists.note(connection, span),
    });
    const graphcache = cacheExchange({
      ...cache,
      possibleTypes: { ...possibleTypes, ...cache.possibleTypes },
      keys: this.#contents.keys(cache.keys),
      updates: this.#writer.updates(cache.updates),
    });
    this.exchange = composeExchanges([this.#above, graphcache, this.#below]);
  }

  get feed(): InvalidationFeed {
    return this.#keeper.feed;
  }

  readonly #above: Exchange = ({ client, forward }) => {
    if (this.#writer.client) throw new Error("an orglineExchange serves one client; make another for this one");
    this.#writer.client = client;
    return (operations) => {
      const asked = pipe(
        operations,
        map((operation) => this.#ask(operation)),
      );
      return make((observer) => {
        const results = forward(merge([this.#writer.operations.source, asked]));
        const subscription = pipe(
          results,
          subscribe((result) => this.#answer(result, (shown) => observer.next(shown))),
        );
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
        this.#server.connect(forward)(passed),
        map((result) => this.#admit(result)),
      );
      return merge([this.#writer.results.source, streamed]);
    };

  #ask(operation: Operation): Operation {
    if (operation.kind === "teardown") this.#onScreen.delete(operation.key);
    if (operation.kind !== "query") return operation;
    const query = entry(this.#onScreen, operation.key, () => new OnScreen(operation));
    query.isUnanswered = true;
    queueMicrotask(() => this.#fetchIfIgnored(query));
    return typed(operation);
  }

  /**
   * Graphcache neither answers nor fetches a query that misses just after another's result, lest two queries evict
   * each other for ever. It is fetched here, at most once for each change of ours, so that cannot happen either.
   * A miss that waits for an optimistic update is left to wait.
   */
  #fetchIfIgnored(query: OnScreen): void {
    if (!query.isUnanswered || this.#writer.optimisticWrites > 0 || query.forcedAt === this.#writer.changes) return;
    query.forcedAt = this.#writer.changes;
    this.#refetch(query);
  }

  /** Shows the application a result of Graphcache's, unless a better one is about to replace it. */
  #answer(fromCache: OperationResult<unknown>, show: (result: OperationResult) => void): void {
    const result = this.#writer.read(fromCache);
    if (!result) return;
    const landing = result.extensions && this.#landings.get(result.extensions);
    const query = result.operation.kind === "query" ? this.#onScreen.get(result.operation.key) : undefined;
    if (query) query.isUnanswered = false;
    if (!query) {
      show(result);
    } else if (!this.#isHalfEvicted(query, result) && !this.#reloadBroken(query, result, landing)) {
      this.#show(query, result, landing !== undefined, show);
    }
    landing?.settle();
  }

  /** Fetches a list anew if the page that came cannot be shown with those before it. Never twice in a row. */
  #reloadBroken(query: OnScreen, result: OperationResult, landing: Landing | undefined): boolean {
    if (!landing || result.error) return false;
    const broken = query.isReloading ? [] : this.#lists.broken(landing.sent, query.answerWith(result.data));
    query.isReloading = broken.length > 0;
    if (!query.isReloading) return false;
    this.#keeper.evict(broken);
    this.#refetch(query);
    return true;
  }

  #show(query: OnScreen, result: OperationResult, isFetched: boolean, show: (result: OperationResult) => void): void {
    const isFirst = query.answer.data === undefined;
    const earlier = this.#lastShown.get(query.answer.query);
    const pagesBefore = result.error && earlier && this.#lists.goesOn(earlier, query.answer) ? earlier.data : undefined;
    const shown = query.show(result, pagesBefore);
    if (query.answer.data) this.#lastShown.set(query.answer.query, query.answer);
    if (query.failed) this.#keeper.retryLater();
    // A query that is asked once is not told of a later patch, so it must not take a value that is being replaced.
    const isBehind = isFirst && !isFetched && this.#keeper.patcher.holdsPartOf(query.answer);
    const needsRefetch = !result.error && (isBehind || this.#lists.isStuck(query.answer)) && mayFetch(query);
    show(needsRefetch ? { ...shown, stale: true } : shown);
    if (needsRefetch) this.#refetch(query);
  }

  /** Given a schema, Graphcache answers with nulls for what was evicted, while it fetches that. */
  #isHalfEvicted({ answer }: OnScreen, { stale, operation }: OperationResult): boolean {
    const isFetching = stale || this.#inFlight.has(operation.key);
    return isFetching && Boolean(answer.data) && operation.context.meta?.cacheOutcome === "partial";
  }

  #watched(query: OnScreen): Watched {
    return {
      answers: [query.answer],
      isFetching: this.#inFlight.has(query.operation.key),
      failed: query.failed,
      refetch: () => this.#refetch(query),
      send: query.error || !mayFetch(query) ? undefined : this.#server.senderBeside(query.operation),
    };
  }

  #refetch(query: OnScreen): void {
    const { operation } = query;
    if (!mayFetch(query) || this.#onScreen.get(operation.key) !== query) return;
    this.#writer.operations.next(
      makeOperation("query", operation, { ...operation.context, requestPolicy: "network-only" }),
    );
  }

  #fetch(operation: Operation): void {
    const { key, query, variables, kind } = operation;
    const interest = new AbortController();
    if (kind === "query") {
      this.#writer.closeLayer(operation);
      const onScreen = this.#onScreen.get(key);
      if (onScreen) onScreen.isUnanswered = false;
      if (this.#inFlight.has(key)) return;
      this.#inFlight.set(key, interest);
    }
    const isOptimistic = operation.context.optimistic === true;
    if (isOptimistic) this.#writer.optimisticWrites++;
    const arrive = ({ result, settle }: Pick<Arrival<OperationResult<unknown>>, "result" | "settle">): void => {
      if (interest.signal.aborted) return;
      this.#inFlight.delete(key);
      const extensions = { ...result.extensions };
      this.#landings.set(extensions, {
        sent: { query, variables, data: result.data },
        // An optimistic update brings the layers back, so what was evicted under it is evicted once more.
        settle: () => settle(isOptimistic),
      });
      this.#writer.write(this.#admit({ ...result, operation, extensions }));
      if (!isOptimistic) return;
      this.#writer.optimisticWrites--;
      for (const each of this.#onScreen.values()) this.#fetchIfIgnored(each);
    };
    const trip = { query, variables, signal: interest.signal, send: this.#server.senderFor(operation) };
    const travel = kind === "query" ? this.#keeper.traffic.query(trip, arrive) : this.#keeper.mutate(trip).then(arrive);
    travel.catch((failure: Error) => arrive({ result: makeErrorResult(operation, failure), settle: () => undefined }));
  }

  #admit(result: OperationResult<unknown>): OperationResult {
    const { query, variables } = result.operation;
    const data = this.#contents.admit({ query, variables, data: result.data }, this.#keeper.unidentified);
    return { ...result, data };
  }

  /** Evicts, and then writes new values, as one change. */
  #change(evictions: readonly Eviction[], values: readonly NewValues[]): void {
    this.#lists.evict(evictions);
    this.#writer.change((cache) => {
      for (const eviction of evictions) this.#contents.evict(cache, eviction);
      for (const each of values) this.#contents.write(cache, each, this.#keeper.unidentified);
    });
  }
}

function mayFetch({ operation }: OnScreen): boolean {
  return operation.context.requestPolicy !== "cache-only";
}
