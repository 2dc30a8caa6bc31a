import type { Query, QueryClient } from "@tanstack/query-core";
import type { Data } from "../answers/answer.js";
import type { Request } from "../answers/selection.js";
import { mayPass } from "../failures.js";
import type { InvalidationFeed, Stale } from "../feed.js";
import { httpSender, type HttpOptions, type HttpResult, type ServerError } from "../http.js";
import { Keeper } from "../keeper.js";
import type { NewValues, Watched } from "../library.js";
import { entry } from "../maps.js";
import { groupKey } from "../rows/patch.js";
import type { Arrival, Trip } from "../traffic.js";
import type { Pages, Paging } from "./paging.js";
import { Tracked, type Patched } from "./tracked.js";

/** An answer with errors. Its message is the first one's. */
export class RequestError extends Error {
  override readonly name = "RequestError";

  constructor(
    readonly errors: readonly ServerError[],
    /** What was answered all the same. */
    readonly data?: unknown,
  ) {
    super(errors[0]?.message);
  }
}

/** Fetches the queries of a QueryClient, and fetches them again when they are stale. */
export class Loader {
  readonly #options: HttpOptions;
  readonly #keeper: Keeper;
  readonly #tracked = new Map<Query, Tracked>();

  constructor(client: QueryClient, options: HttpOptions) {
    this.#options = options;
    this.#keeper = new Keeper(options, {
      evict: (evictions) => this.#tracked.forEach((tracked) => tracked.evict(evictions)),
      replace: (stale, values) => this.#replace(stale, values),
      watched: () => [...this.#tracked].filter(([query]) => query.isActive()).map((pair) => this.#watched(...pair)),
    });
    client.getQueryCache().subscribe(({ type, query }) => {
      if (type === "removed") this.#tracked.delete(query as Query);
      if (type === "updated") this.#onUpdate(query as Query);
    });
  }

  get feed(): InvalidationFeed {
    return this.#keeper.feed;
  }

  hasLoaded(query: object): boolean {
    return this.#tracked.has(query as Query);
  }

  /** An answer that no query keeps. */
  ask(request: Request, signal: AbortSignal): Promise<unknown> {
    return this.#keeper.traffic.query(this.#trip(request, signal), (arrival) => {
      arrival.discard();
      return dataOf(arrival);
    });
  }

  async mutate(request: Request): Promise<unknown> {
    const arrival = await this.#keeper.mutate(this.#trip(request, new AbortController().signal));
    arrival.discard();
    return dataOf(arrival);
  }

  load(query: Query, request: Request, signal: AbortSignal): Promise<unknown> {
    const tracked = entry(this.#tracked, query, () => new Tracked(query, request));
    return this.#keeper.traffic.query(this.#trip(request, signal), (arrival) =>
      land(tracked, arrival, dataOf(arrival)),
    );
  }

  /** Adds the next page if that is asked for and still fits. Otherwise all the pages come in one answer. */
  async loadPages(query: Query, paging: Paging, signal: AbortSignal): Promise<Pages> {
    const tracked = entry(this.#tracked, query, () => new Tracked(query, paging));
    const loaded = query.state.data as Pages | undefined;
    const wantsMore = query.state.fetchMeta?.fetchMore?.direction === "forward";
    const cursor = loaded && wantsMore ? paging.cursorAfter(loaded.pages.at(-1)) : null;
    if (loaded && wantsMore && !tracked.isStale) {
      if (cursor === null) return tracked.land(loaded);
      const trip = { ...this.#trip(paging.pageAt(cursor), signal), isFurtherPage: true };
      const longer = await this.#keeper.traffic.query(trip, (arrival) => {
        const page = dataOf(arrival);
        if (tracked.isStale || !arrival.isCurrent) return void arrival.discard();
        // Read anew, since rows may have been patched meanwhile.
        const { pages, pageParams } = query.state.data as Pages;
        return land(tracked, arrival, { pages: [...pages, page], pageParams: [...pageParams, cursor] });
      });
      if (longer) return longer;
    }
    const { request, split } = paging.refresh(loaded, cursor === null ? 0 : 1);
    return this.#keeper.traffic.query(this.#trip(request, signal), (arrival) => {
      return land(tracked, arrival, split(dataOf(arrival)));
    });
  }

  #trip(request: Request, signal: AbortSignal): Trip<HttpResult> {
    return { ...request, signal, send: httpSender(this.#options, signal) };
  }

  #onUpdate(query: Query): void {
    const tracked = this.#tracked.get(query);
    if (!tracked || query.state.fetchStatus !== "idle") return;
    // TanStack is still ending the last fetch.
    if (tracked.endFetch()) queueMicrotask(() => this.#refetch(query));
    if (query.state.status === "error") tracked.isStale = true;
    if (!tracked.isStale) return;
    query.invalidate();
    this.#keeper.retryLater();
  }

  #watched(query: Query, tracked: Tracked): Watched {
    const { fetchStatus, error } = query.state;
    return {
      answers: tracked.answers,
      isFetching: fetchStatus !== "idle",
      // It is also stale with no error when its refresh was cancelled.
      failed: tracked.isStale && mayPass(error instanceof RequestError ? error.errors : undefined),
      refetch: () => this.#refetch(query),
      send: tracked.takesPatches ? httpSender(this.#options) : undefined,
    };
  }

  #refetch(query: Query): void {
    // Its observers are told of a failure.
    if (query.isActive()) query.fetch().catch(() => undefined);
  }

  #replace(stale: readonly Stale[], values: readonly NewValues[]): void {
    const objects = new Map<string, Data>();
    for (const { typename, field, objects: some } of values) {
      for (const object of some) objects.set(`${groupKey(typename, field)} ${object.id as string}`, object);
    }
    const patched: Patched = ({ typename, field, id }) => objects.get(`${groupKey(typename, field)} ${id}`);
    for (const [query, tracked] of this.#tracked) if (!tracked.replace(stale, patched)) this.#refetch(query);
  }
}

function land<T>(tracked: Tracked, { settle }: Arrival<HttpResult>, data: T): T {
  tracked.land(data);
  settle();
  return data;
}

function dataOf({ result: { data, errors } }: Arrival<HttpResult>): unknown {
  if (errors?.length) throw new RequestError(errors, data);
  return data;
}
