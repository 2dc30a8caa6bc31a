import { isObject, type Answer, type Place } from "../answers/answer.js";
import { Footprint, hitsIn, stalesPlace } from "../answers/footprint.js";
import { backoff, mayPass } from "../failures.js";
import type { Stale } from "../feed.js";
import type { Library, Watched } from "../library.js";
import type { Traffic } from "../traffic.js";
import { isLocal, Patch } from "./patch.js";

/** Fetches the new values of stale fields that stay in the cache, and on screen, until those are there. */
export class Patcher {
  readonly #library: Library;
  readonly #traffic: Traffic;
  readonly #giveUp: (stale: readonly Stale[]) => void;
  readonly #stopped = new AbortController();
  /** Each names one field of one object. Holding a field again gives it a new entry. */
  readonly #held = new Map<string, Stale>();
  #working: Promise<void> | undefined;

  /** `giveUp` must drop fields whose patch the server has refused. */
  constructor(library: Library, traffic: Traffic, giveUp: (stale: readonly Stale[]) => void) {
    this.#library = library;
    this.#traffic = traffic;
    this.#giveUp = giveUp;
  }

  /** Takes on the calls of a place's field that `cause` stales. */
  hold({ typename, id, field }: Place, { only }: Stale): void {
    const stale = { typename, id, fields: [field.name], only };
    this.#held.set(JSON.stringify(stale), stale);
    this.#working ??= this.#work();
  }

  /** Whether an answer from the cache has a value that is being replaced. */
  holdsPartOf(answer: Answer): boolean {
    return this.#held.size > 0 && [...this.#held.values()].some(Footprint.of(answer).isHitBy);
  }

  get isBusy(): boolean {
    return this.#held.size > 0;
  }

  /** Whether the cache's value of this field is being replaced. */
  holds(place: Place): boolean {
    return [...this.#held.values()].some((stale) => stalesPlace(stale, place));
  }

  /** Resolves when nothing is held. */
  async done(): Promise<void> {
    await this.#working;
  }

  stop(): void {
    this.#stopped.abort();
  }

  async #work(): Promise<void> {
    // The rest of the invalidation joins the first round.
    await Promise.resolve();
    let failures = 0;
    while (this.#held.size > 0 && !this.#stopped.signal.aborted) {
      try {
        await this.#round(new Map(this.#held));
        failures = 0;
      } catch {
        await pause(backoff(failures++), this.#stopped.signal);
      }
    }
    this.#working = undefined;
  }

  /** Throws if it is worth trying again. */
  async #round(round: ReadonlyMap<string, Stale>): Promise<void> {
    const watchers = this.#watchers();
    const needs = watchers.map((watcher) => [...round.values()].flatMap((stale) => needsOf(watcher, stale)));
    const send = watchers.find((_, index) => needs[index]?.length)?.send;
    if (!send) return this.#library.replace?.(this.#release(round), []);

    const patch = new Patch(needs.flat());
    const trip = { ...patch.request(), signal: this.#stopped.signal, send };
    const { result, settle } = await this.#traffic.query(trip, (arrival) => arrival);
    try {
      const { data, errors } = result;
      if (errors?.length || !isObject(data)) {
        if (mayPass(errors)) throw new Error("the patch failed");
        return this.#giveUp(this.#release(round));
      }
      const { values, someAreGone } = patch.read(data);
      // A row that is gone keeps its values until the lists that show it are replaced.
      if (someAreGone) await this.#traffic.queriesAnswered();
      // What came on screen meanwhile may select more, and needs another round.
      const present = this.#watchers();
      const isCovered = (stale: Stale): boolean =>
        present.every((watcher) => needsOf(watcher, stale).every((place) => patch.covers(place)));
      const covered = [...round].filter(([, stale]) => isCovered(stale));
      this.#library.replace?.(this.#release(covered), values);
    } finally {
      settle();
    }
  }

  #watchers(): Watched[] {
    return [...this.#library.watched()].filter(({ send }) => send !== undefined);
  }

  /** Forgets and returns those of some entries that have not gone stale again. */
  #release(entries: Iterable<readonly [string, Stale]>): Stale[] {
    const released = [...entries].filter(([key, stale]) => this.#held.get(key) === stale);
    for (const [key] of released) this.#held.delete(key);
    return released.map(([, stale]) => stale);
  }
}

function needsOf({ answers }: Watched, stale: Stale): Place[] {
  return hitsIn(answers, stale).filter(({ id, field }) => id === stale.id && !isLocal(field.nodes[0]));
}

function pause(milliseconds: number, signal: AbortSignal): Promise<void> {
  return new Promise((resolve) => {
    const end = (): void => {
      clearTimeout(timer);
      signal.removeEventListener("abort", end);
      resolve();
    };
    const timer = setTimeout(end, signal.aborted ? 0 : milliseconds);
    signal.addEventListener("abort", end);
  });
}
