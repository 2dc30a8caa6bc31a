import { print } from "graphql";
import { Footprint } from "./answers/footprint.js";
import type { Request } from "./answers/selection.js";
import type { Invalidation, InvalidationFeed, Stale } from "./feed.js";
import type { Library, Send } from "./library.js";
import { connectionsOf, type Connection } from "./lists/connection.js";
import { Plan, type Result } from "./lists/plan.js";
import { isPage } from "./lists/span.js";
import { keyOf, setRecent } from "./maps.js";

/** A query or mutation on its way to the server. */
export interface Trip<R extends Result> extends Request {
  /** Aborted when nobody wants the result any more. */
  readonly signal: AbortSignal;
  readonly send: Send<R>;
  /** A further page of a list. It is sent once and as it is, and its sender decides whether it still fits. */
  readonly isFurtherPage?: boolean;
  /** Its lists are not fetched to the length that is loaded, as the cache will not hold them. */
  readonly bypassesCache?: boolean;
}

export interface Arrival<R> {
  readonly result: R;
  /** Whether it is known to agree with the rest of the cache. Only a further page waits to know. */
  readonly isCurrent: boolean;
  /**
   * To be called as soon as the cache holds the result: drops again what went stale while it was on its way.
   * With `all`, also what the result does not hold.
   */
  readonly settle: (all?: boolean) => void;
  /** To be called instead if the result is thrown away. */
  readonly discard: () => void;
}

/** How often a query that was overtaken is sent again. Past this it is shown and then refetched, so it cannot starve. */
const RESENDS = 2;

/** The longest that an operation waits for the feed, in milliseconds. */
const PATIENCE = 2_000;

/** How many queries' lists are remembered. One that is forgotten costs a request more. */
const REMEMBERED = 500;

/** An operation from when it leaves until the cache holds its result. */
interface Flight {
  /** The invalidations that came since it was last sent. */
  readonly missed: Invalidation[];
  readonly land: () => boolean;
}

/** Sends operations so that each result is at least as new as all that this client has seen, and as long. */
export class Traffic {
  readonly #feed: InvalidationFeed;
  readonly #library: Library;
  readonly #drop: (stale: readonly Stale[]) => void;
  readonly #started: Promise<unknown>;
  readonly #flights = new Set<Flight>();
  readonly #unanswered = new Set<Promise<void>>();
  /** The lists in each query's last answer. Only an answer tells whose lists a query reads. */
  readonly #lastLists = new Map<string, readonly Connection[]>();
  #minRevision = 0;
  /** The highest revision of any answer. */
  #newest = 0;

  constructor(feed: InvalidationFeed, library: Library, drop: (stale: readonly Stale[]) => void) {
    this.#feed = feed;
    this.#library = library;
    this.#drop = drop;
    // The feed's first message stales everything, so a query that left before it would be fetched twice.
    this.#started = patiently(feed.reached(0));
  }

  hear(invalidation: Invalidation): void {
    // After a restore the log may be shorter than it was, and a read would wait for a revision that is gone.
    if (stalesAll(invalidation)) this.#minRevision = this.#newest = 0;
    this.#minRevision = Math.max(this.#minRevision, invalidation.revision);
    for (const { missed } of this.#flights) missed.push(invalidation);
  }

  /** `arrive` is called with no pause after the last check, so no invalidation can come between the two. */
  async query<R extends Result, T>(trip: Trip<R>, arrive: (arrival: Arrival<R>) => T): Promise<T> {
    let answered = (): void => undefined;
    const unanswered = new Promise<void>((resolve) => (answered = resolve));
    this.#unanswered.add(unanswered);
    let flight: Flight | undefined;
    try {
      flight = await this.#depart(trip);
      const key = `${print(trip.query)}${keyOf(trip.variables ?? {})}`;
      const plan = new Plan();
      this.#lengthen(plan, trip, this.#lastLists.get(key) ?? []);
      for (let resends = 0; ; flight.missed.length = 0) {
        const result = await plan.fetch(trip, (request) => this.#send(trip, request));
        const lists = connectionsOf({ ...trip, data: result.data });
        // A page may only join the others once the commits before it have been heard of.
        if (trip.isFurtherPage || lists.some(({ asked }) => isPage(asked))) await this.#catchUp();
        trip.signal.throwIfAborted();
        if (result.data) this.#remember(key, lists);
        const isOvertaken = this.#overtaken(trip, result, flight).length > 0;
        const isCurrent = !isOvertaken && this.#isCaughtUp();
        if (this.#lengthen(plan, trip, lists)) continue;
        if (isOvertaken && !trip.isFurtherPage && resends++ < RESENDS) continue;
        for (const list of lists) this.#library.noteList?.(list, plan.spanOf(list));
        return arrive(this.#arrival(trip, result, flight, isCurrent));
      }
    } catch (failure) {
      flight?.land();
      throw failure;
    } finally {
      this.#unanswered.delete(unanswered);
      answered();
    }
  }

  /** `afterwards` is told whether the feed has reached the write. Both together get no more than the patience. */
  async mutate<R extends Result>(
    trip: Trip<R>,
    afterwards: (result: R, isHeard: boolean) => Promise<void>,
  ): Promise<Arrival<R>> {
    const flight = await this.#depart(trip);
    try {
      const result = await this.#send(trip, trip);
      const revision = result.extensions?.revision;
      if (typeof revision === "number") {
        this.#minRevision = Math.max(this.#minRevision, revision);
        // Whoever awaits a write then reads nothing from the cache that it changed.
        await patiently(this.#feed.reached(revision).then((isHeard) => afterwards(result, isHeard)));
      }
      return this.#arrival(trip, result, flight, false);
    } catch (failure) {
      flight.land();
      throw failure;
    }
  }

  /** Resolves when the queries that are now on their way have arrived or failed. */
  async queriesAnswered(): Promise<void> {
    await Promise.all(this.#unanswered);
  }

  async #depart({ signal }: Trip<Result>): Promise<Flight> {
    await this.#started;
    signal.throwIfAborted();
    const land = (): boolean => {
      signal.removeEventListener("abort", land);
      return this.#flights.delete(flight);
    };
    const flight: Flight = { missed: [], land };
    this.#flights.add(flight);
    signal.addEventListener("abort", land);
    return flight;
  }

  async #send<R extends Result>(trip: Trip<R>, { query, variables }: Request): Promise<R> {
    trip.signal.throwIfAborted();
    const sent = trip.send({ query, variables }, { "Orgline-Min-Revision": String(this.#minRevision) });
    const result = await unlessAborted(sent, trip.signal);
    const revision = result.extensions?.revision;
    if (typeof revision === "number") this.#newest = Math.max(this.#newest, revision);
    return result;
  }

  /** Adds to the plan what the cache has loaded of these lists. False if it held all that already. */
  #lengthen(plan: Plan, trip: Trip<Result>, lists: readonly Connection[]): boolean {
    if (trip.isFurtherPage || trip.bypassesCache) return false;
    let grew = false;
    for (const connection of lists) {
      const span = connection.rows === undefined ? undefined : this.#library.spanOf?.(connection);
      if (span && plan.add(connection.path, connection.list, span)) grew = true;
    }
    return grew;
  }

  #remember(key: string, lists: readonly Connection[]): void {
    if (lists.length > 0) setRecent(this.#lastLists, key, lists, REMEMBERED);
    else this.#lastLists.delete(key);
  }

  #arrival<R extends Result>(trip: Trip<R>, result: R, flight: Flight, isCurrent: boolean): Arrival<R> {
    const settle = (all = false): void => {
      if (!flight.land()) return;
      this.#drop(all ? flight.missed.flatMap(({ stale }) => stale) : this.#overtaken(trip, result, flight));
    };
    return { result, isCurrent, settle, discard: flight.land };
  }

  /** What later commits have made stale of a result. */
  #overtaken({ query, variables }: Request, { data, extensions }: Result, { missed }: Flight): Stale[] {
    const revision = extensions?.revision;
    const later = missed.filter((it) => typeof revision !== "number" || it.revision > revision || stalesAll(it));
    if (later.length === 0) return [];
    const footprint = Footprint.of({ query, variables, data });
    return later.flatMap(({ stale }) => stale.filter(footprint.isHitBy));
  }

  #isCaughtUp(): boolean {
    return (this.#feed.position?.revision ?? -1) >= this.#newest;
  }

  async #catchUp(): Promise<void> {
    if (!this.#isCaughtUp()) await patiently(this.#feed.reached(this.#newest));
  }
}

/** urql never answers a request that was torn down, and a patch may be waiting for it to end. */
function unlessAborted<T>(awaited: Promise<T>, signal: AbortSignal): Promise<T> {
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(signal.reason as Error);
    signal.addEventListener("abort", abort);
    void awaited.then(resolve, reject).finally(() => signal.removeEventListener("abort", abort));
  });
}

/** Waits for something, but no longer than the patience. */
function patiently(awaited: Promise<unknown>): Promise<void> {
  return new Promise((resolve) => {
    const timer = setTimeout(resolve, PATIENCE);
    void awaited.finally(() => {
      clearTimeout(timer);
      resolve();
    });
  });
}

/** Such a message may start another history, whose revisions cannot be compared with the earlier ones. */
function stalesAll({ stale }: Invalidation): boolean {
  return stale.some(({ typename, fields }) => typename === "Query" && fields.length === 0);
}
