import { visitAnswer, type Answer, type Place, type Visitor } from "./answer.js";
import type { Stale } from "./feed.js";

/** The fields that an answer was made of. */
export class Footprint {
  /** By type, then id. The id null stands for `Query` and for objects selected without their id. */
  readonly #read = new Map<string, Map<string | null, Set<string>>>();

  constructor(answer: Answer) {
    const read = ({ typename, id, field }: Place): void => {
      const objects = entry(this.#read, typename, () => new Map<string | null, Set<string>>());
      entry(objects, id, () => new Set<string>()).add(field);
    };
    visitAnswer(answer, { read, readUnidentified: (typename, field) => read({ typename, id: null, field }) });
  }

  /** Whether the answer may differ now. */
  readonly isHitBy = (stale: Stale): boolean => {
    const objects = this.#read.get(stale.typename);
    if (!objects) return false;
    const candidates = stale.id === null ? [...objects.values()] : [objects.get(stale.id), objects.get(null)];
    return candidates.some((fields) => fields !== undefined && namesAny(stale, fields));
  };
}

/** Remembers where a cache keeps entities that were selected without their id, which no invalidation can name. */
export class Unidentified {
  readonly #holders = new Map<string, Map<string, { holder: Place; fields: Set<string> }>>();

  readonly note: NonNullable<Visitor["readUnidentified"]> = (typename, field, holder) => {
    if (!holder) return;
    const holders = entry(this.#holders, typename, () => new Map<string, { holder: Place; fields: Set<string> }>());
    const key = `${holder.typename}.${holder.field} ${holder.id}`;
    entry(holders, key, () => ({ holder, fields: new Set<string>() })).fields.add(field);
  };

  /** The fields that may hold what is stale. They are forgotten, so the caller must drop them. */
  take(stale: Stale): Stale[] {
    const holders = this.#holders.get(stale.typename);
    const taken: Stale[] = [];
    holders?.forEach(({ holder: { typename, id, field }, fields }, key) => {
      if (!namesAny(stale, fields)) return;
      holders.delete(key);
      taken.push({ typename, id, fields: [field] });
    });
    return taken;
  }
}

function namesAny(stale: Stale, fields: ReadonlySet<string>): boolean {
  return stale.fields.length === 0 || stale.fields.some((field) => fields.has(field));
}

/** The value at a key, made when there is none. */
export function entry<Key, Value>(map: Map<Key, Value>, key: Key, make: () => Value): Value {
  const value = map.get(key) ?? make();
  map.set(key, value);
  return value;
}
