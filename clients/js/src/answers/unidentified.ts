import type { Stale } from "../feed.js";
import { entry } from "../maps.js";
import type { Visitor } from "./answer.js";
import { staleAt } from "./footprint.js";
import { stalesCall } from "./only.js";

interface Holding {
  readonly holder: Stale;
  /** The tokens of all the calls of each field. */
  readonly calls: Map<string, Set<string>>;
}

/** Remembers where a cache keeps entities that were selected without their id, which no invalidation can name. */
export class Unidentified {
  /** By the entities' type, then by holder. */
  readonly #holdings = new Map<string, Map<string, Holding>>();

  readonly note: NonNullable<Visitor["readUnidentified"]> = (typename, field, holder) => {
    if (!holder) return;
    const holdings = entry(this.#holdings, typename, () => new Map<string, Holding>());
    const key = `${holder.typename}.${holder.field.name} ${holder.id}`;
    const { calls } = entry(holdings, key, (): Holding => ({ holder: staleAt(holder), calls: new Map() }));
    const tokens = entry(calls, field.name, () => new Set<string>());
    for (const token of field.tokens) tokens.add(token);
  };

  /** The fields that may hold what is stale. They are forgotten, so the caller must drop them. */
  take(stale: Stale): Stale[] {
    const holdings = this.#holdings.get(stale.typename);
    const taken: Stale[] = [];
    holdings?.forEach(({ holder, calls }, key) => {
      if (![...calls].some(([field, tokens]) => stalesCall(stale, field, tokens))) return;
      holdings.delete(key);
      taken.push(holder);
    });
    return taken;
  }
}
