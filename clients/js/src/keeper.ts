import type { Answer } from "./answer.js";
import { backoff } from "./failures.js";
import { InvalidationFeed, type FeedOptions, type Invalidation, type Stale } from "./feed.js";
import { Footprint, Unidentified } from "./footprint.js";

/** What the keeper needs of a client library. */
export interface Library {
  /** Drops these from the cache. */
  evict(stale: readonly Stale[]): void;
  /** The queries on screen that are not being fetched. */
  watched(): Iterable<Watched>;
}

export interface Watched {
  /** What it shows: the same object until that changes. */
  readonly answer: Answer;
  /** Whether its last fetch failed for a cause that may pass. */
  readonly failed: boolean;
  refetch(): void;
}

interface Result {
  readonly data?: unknown;
  readonly extensions?: Record<string, unknown> | undefined;
}

/** A query or mutation on its way to the server. */
export interface Trip<R extends Result> extends Omit<Answer, "data"> {
  readonly isMutation: boolean;
  /** Aborted when nobody wants the result any more. */
  readonly signal: AbortSignal;
  send(headers: Record<string, string>): Promise<R>;
}

export interface Arrival<R> {
  readonly result: R;
  /**
   * To be called as soon as the cache holds the result: drops again what went stale while it was on its way.
   * With `all`, also what the result does not hold.
   */
  readonly settle: (all?: boolean) => void;
}

/** How often a query that was overtaken is sent again. Past this it is shown and then refetched, so it cannot starve. */
const RESENDS = 2;

/** The longest that an operation waits for the feed, in milliseconds. */
const PATIENCE = 2_000;

/** A failure this many milliseconds after the last retry is a new one, and its pauses start short again. */
const CALM = 10_000;

/** Keeps one cache in step with the feed: the part that is the same for every library. */
export class Keeper {
  readonly feed: InvalidationFeed;
  readonly unidentified = new Unidentified();
  readonly #library: Library;
  readonly #started: Promise<void>;
  /** For each operation in flight, the invalidations that came since it left. */
  readonly #flights = new Set<Invalidation[]>();
  readonly #footprints = new WeakMap<object, Footprint>();
  #minRevision = 0;
  #retries = 0;
  #retriedAt = 0;
  #retryTimer: ReturnType<typeof setTimeout> | undefined;

  constructor(options: FeedOptions, library: Library) {
    this.#library = library;
    const onStatus: FeedOptions["onStatus"] = (status, cause) => {
      if (status === "live") this.#retryFailed();
      if (status === "stopped") clearTimeout(this.#retryTimer);
      options.onStatus?.(status, cause);
    };
    this.feed = new InvalidationFeed({ ...options, onStatus }, (invalidation) => this.#apply(invalidation));
    // The feed's first message stales everything, so a query that left before it would be fetched twice.
    this.#started = this.#waitFor(0);
  }

  /** Fetches a result that is at least as new as all that this client has seen. */
  async travel<R extends Result>(trip: Trip<R>): Promise<Arrival<R>> {
    await this.#started;
    trip.signal.throwIfAborted();
    const missed: Invalidation[] = [];
    const land = (): boolean => this.#flights.delete(missed);
    this.#flights.add(missed);
    trip.signal.addEventListener("abort", land);
    try {
      for (let resends = 0; ; resends++) {
        const result = await trip.send({ "Orgline-Min-Revision": String(this.#minRevision) });
        const revision = result.extensions?.revision;
        const overtaken = (): Stale[] => {
          const later = missed.filter((it) => typeof revision !== "number" || it.revision > revision || stalesAll(it));
          if (later.length === 0) return [];
          const footprint = new Footprint({ ...trip, data: result.data });
          return later.flatMap(({ stale }) => stale.filter(footprint.isHitBy));
        };
        if (trip.isMutation && typeof revision === "number") {
          this.#minRevision = Math.max(this.#minRevision, revision);
          // Whoever awaits a write then reads nothing from the cache that it changed.
          await this.#waitFor(revision);
        }
        if (trip.isMutation || resends === RESENDS || overtaken().length === 0) {
          const settle = (all = false): void => {
            if (land()) this.#drop(all ? missed.flatMap(({ stale }) => stale) : overtaken());
          };
          return { result, settle };
        }
        trip.signal.throwIfAborted();
        missed.length = 0;
      }
    } catch (failure) {
      land();
      throw failure;
    }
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

  #retryFailed(): void {
    for (const query of [...this.#library.watched()]) if (query.failed) query.refetch();
  }

  #apply(invalidation: Invalidation): void {
    // After a restore the log may be shorter than it was, and a read would wait for a revision that is gone.
    this.#minRevision = Math.max(stalesAll(invalidation) ? 0 : this.#minRevision, invalidation.revision);
    for (const missed of this.#flights) missed.push(invalidation);
    this.#drop(invalidation.stale);
  }

  #drop(stale: readonly Stale[]): void {
    if (stale.length === 0) return;
    // Both libraries stop refetching by themselves in some states, such as after an error.
    const hit = [...this.#library.watched()].filter(({ answer }) => stale.some(this.#footprintOf(answer).isHitBy));
    this.#library.evict([...stale, ...stale.flatMap((it) => this.unidentified.take(it))]);
    for (const query of hit) query.refetch();
  }

  #footprintOf(answer: Answer): Footprint {
    const footprint = this.#footprints.get(answer) ?? new Footprint(answer);
    this.#footprints.set(answer, footprint);
    return footprint;
  }

  #waitFor(revision: number): Promise<void> {
    return new Promise((resolve) => {
      const timer = setTimeout(resolve, PATIENCE);
      void this.feed.reached(revision).then(() => {
        clearTimeout(timer);
        resolve();
      });
    });
  }
}

/** Such a message may start another history, whose revisions cannot be compared with the earlier ones. */
function stalesAll({ stale }: Invalidation): boolean {
  return stale.some(({ typename, fields }) => typename === "Query" && fields.length === 0);
}
