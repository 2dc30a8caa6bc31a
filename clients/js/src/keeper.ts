import { visit, type DocumentNode } from "graphql";
import { visitAnswer, type Answer, type Place } from "./answers/answer.js";
import { hitsIn, staleAt } from "./answers/footprint.js";
import { Unidentified } from "./answers/unidentified.js";
import { backoff } from "./failures.js";
import { InvalidationFeed, type FeedOptions, type Stale } from "./feed.js";
import type { Eviction, Library, Watched } from "./library.js";
import type { Result } from "./lists/plan.js";
import { Patcher } from "./rows/patcher.js";
import { planFields, planMutations } from "./schema.js";
import { Traffic, type Arrival, type Trip } from "./traffic.js";

/** A failure this many milliseconds after the last retry is a new one, and its pauses start short again. */
const CALM = 10_000;

/** Keeps one cache in step with the feed: the part that is the same for every library. */
export class Keeper {
  readonly feed: InvalidationFeed;
  readonly traffic: Traffic;
  readonly patcher: Patcher;
  readonly unidentified = new Unidentified();
  readonly #library: Library;
  #retries = 0;
  #retriedAt = 0;
  #retryTimer: ReturnType<typeof setTimeout> | undefined;

  constructor(options: FeedOptions, library: Library) {
    this.#library = library;
    const onStatus: FeedOptions["onStatus"] = (status, cause) => {
      if (status === "live") this.#retryFailed();
      if (status === "stopped") this.#stop();
      options.onStatus?.(status, cause);
    };
    this.feed = new InvalidationFeed({ ...options, onStatus }, (invalidation) => {
      this.traffic.hear(invalidation);
      this.#drop(invalidation.stale);
    });
    this.traffic = new Traffic(this.feed, library, (stale) => this.#drop(stale));
    this.patcher = new Patcher(library, this.traffic, (stale) => this.evict(stale));
  }

  /** Sends a write, and waits until the cache shows it. */
  mutate<R extends Result>(trip: Trip<R>): Promise<Arrival<R>> {
    return this.traffic.mutate(trip, ({ data }, isHeard) => {
      if (!isHeard) this.#drop(keptApart({ ...trip, data }));
      if (changesPlans(trip.query)) this.evict([{ typename: "Query", id: null, fields: [...planFields] }]);
      return this.patcher.done();
    });
  }

  /** Drops fields from the cache whether or not they are on screen, and refetches the queries that show them. */
  evict(stale: readonly Stale[]): void {
    this.#drop(stale, false);
  }

  /** Asks for the watched queries that failed to be fetched again, after a pause that grows while any does. */
  retryLater(): void {
    if (this.#retryTimer !== undefined || this.feed.status === "stopped") return;
    if (Date.now() - this.#retriedAt > CALM) this.#retries = 0;
    this.#retryTimer = setTimeout(() => {
      this.#retryTimer = undefined;
      this.#retriedAt = Date.now();
      this.#retryFailed();
    }, backoff(this.#retries++));
  }

  #stop(): void {
    clearTimeout(this.#retryTimer);
    this.patcher.stop();
  }

  #retryFailed(): void {
    for (const query of [...this.#library.watched()]) if (query.failed && !query.isFetching) query.refetch?.();
  }

  /** Evicts what is stale, except the fields on screen that a patch will replace. */
  #drop(named: readonly Stale[], mayPatch = this.feed.status !== "stopped"): void {
    if (named.length === 0) return;
    const stale = [...named, ...named.flatMap((it) => this.unidentified.take(it))];
    const spared = stale.map(() => new Set<string>());
    const refetched: Watched[] = [];
    for (const watcher of [...this.#library.watched()]) {
      const hits = stale.map((entry) => hitsIn(watcher.answers, entry));
      const isPatched = (place: Place): boolean => mayPatch && takesPatch(watcher, place);
      const needsRefetch = watcher.refetch !== undefined && !hits.flat().every(isPatched);
      // The libraries stop refetching by themselves in some states, such as after an error.
      if (needsRefetch && !watcher.isFetching) refetched.push(watcher);
      if (needsRefetch && !watcher.feedsFragments) continue;
      stale.forEach((entry, index) => {
        for (const place of hits[index]?.filter(isPatched) ?? []) {
          this.patcher.hold(place, entry);
          spared[index]?.add(`${place.field.name} ${place.id}`);
        }
      });
    }
    this.#library.evict(stale.map((entry, index) => sparing(entry, spared[index])));
    for (const query of refetched) query.refetch?.();
  }
}

function changesPlans(mutation: DocumentNode): boolean {
  let isFound = false;
  visit(mutation, { Field: ({ name }) => void (isFound ||= planMutations.includes(name.value)) });
  return isFound;
}

/** A query is patched only in the rows of its lists, since any other part of it is as cheap to refetch. */
function takesPatch({ send, refetch }: Watched, { typename, id, inRow }: Place): boolean {
  if (!send) return false;
  return refetch ? inRow : id !== null || typename === "Query";
}

function sparing(entry: Stale, spared: ReadonlySet<string> | undefined): Eviction {
  return spared?.size ? { ...entry, spares: (id, field) => spared.has(`${field} ${id}`) } : entry;
}

/** The fields that a write with an idempotency key answers with. Its result does not update them in the cache. */
function keptApart(write: Answer): Stale[] {
  const written = (isFirstTry: boolean): Stale[] => {
    const places: Place[] = [];
    visitAnswer({ ...write, isFirstTry }, { read: (place) => void places.push(place) });
    return places.filter(({ field }) => field.name !== "id" && field.name !== "__typename").map(staleAt);
  };
  const all = written(true);
  return all.length > written(false).length ? all : [];
}
