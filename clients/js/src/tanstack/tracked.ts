import type { Query } from "@tanstack/query-core";
import { visitAnswer, type Answer, type Data, type Place } from "../answers/answer.js";
import { hitsIn } from "../answers/footprint.js";
import type { Request } from "../answers/selection.js";
import type { Stale } from "../feed.js";
import type { Eviction } from "../library.js";
import type { Pages, Paging } from "./paging.js";

/** Gives the object that holds the new value of a field, if that was fetched. */
export type Patched = (place: Place) => Data | undefined;

/** What is known of the data of one query. */
export class Tracked {
  readonly #query: Query;
  readonly #source: Request | Paging;
  #answer: Answer | undefined;
  /** Data that has arrived, and that TanStack will store a few microtasks later. */
  #landing: unknown;
  /** Kept here too, as TanStack forgets an invalidation when a fetch ends, whether it succeeded or was cancelled. */
  isStale = true;

  constructor(query: Query, source: Request | Paging) {
    this.#query = query;
    this.#source = source;
  }

  get answers(): Answer[] {
    const source = this.#source;
    const data = this.#landing ?? this.#query.state.data;
    if (!("query" in source)) return (data as Pages | undefined)?.pages.map((page) => source.answerOf(page)) ?? [];
    if (!this.#answer || this.#answer.data !== data) this.#answer = { ...source, data };
    return [this.#answer];
  }

  /** Notes data that is right at the feed's position, and returns it. */
  land<T>(data: T): T {
    this.#landing = data;
    this.isStale = false;
    return data;
  }

  /** To be called when a fetch has ended. True if its data went stale after it had arrived. */
  endFetch(): boolean {
    const hadLanded = this.#landing !== undefined;
    this.#landing = undefined;
    return hadLanded && this.isStale;
  }

  evict(evictions: readonly Eviction[]): void {
    if (this.isStale) return;
    const { answers } = this;
    const isEvicted = (eviction: Eviction): boolean =>
      hitsIn(answers, eviction).some(({ id, field }) => !this.takesPatches || !eviction.spares?.(id, field.name));
    if (evictions.some(isEvicted)) this.markStale();
  }

  get takesPatches(): boolean {
    return this.#query.isActive() && !this.isStale && this.#landing === undefined;
  }

  /** Puts new values in the place of stale ones. False if that left it stale. */
  replace(stale: readonly Stale[], patched: Patched): boolean {
    if (this.isStale) return true;
    const { answers } = this;
    const hits = stale.flatMap((entry) => hitsIn(answers, entry));
    if (hits.length === 0) return true;
    if (!this.takesPatches || !hits.every(patched)) {
      this.markStale();
      return false;
    }
    const read = (place: Place, object: Data): void => {
      const { key } = place.field;
      const source = patched(place);
      if (source) object[key] = source[key];
    };
    const pages = answers.map((answer) => visitAnswer(answer, { read }));
    const data = "query" in this.#source ? pages[0] : { ...(this.#query.state.data as Pages), pages };
    this.#query.setData(data, { manual: true });
    return true;
  }

  markStale(): void {
    this.isStale = true;
    this.#query.invalidate();
  }
}
