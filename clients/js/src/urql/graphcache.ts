import type { Cache, CacheExchangeOpts, FieldInfo, KeyingConfig } from "@urql/exchange-graphcache";
import { visitAnswer, type Answer } from "../answers/answer.js";
import { stalesCall, tokensOf } from "../answers/only.js";
import type { Unidentified } from "../answers/unidentified.js";
import type { Eviction, NewValues } from "../library.js";
import { entry } from "../maps.js";
import { answersOf } from "../rows/patch.js";

/** What Graphcache has been given, and how to take it out again. */
export class GraphcacheContents {
  readonly #snapshots = new WeakSet<object>();
  /** Graphcache cannot list the entities of a type. */
  readonly #ids = new Map<string, Set<string>>();

  /** The data to hand to Graphcache for an answer. */
  admit(answer: Answer, unidentified: Unidentified): unknown {
    return visitAnswer(answer, {
      read: ({ typename, id }) => id !== null && entry(this.#ids, typename, () => new Set<string>()).add(id),
      readUnidentified: unidentified.note,
      snapshot: (object) => this.#snapshots.add(object),
    });
  }

  /** Keys for every type: none for an object from another revision, so that it stays inside its parent. */
  keys(own: CacheExchangeOpts["keys"] = {}): KeyingConfig {
    const keyOf =
      (typename: string): KeyingConfig[string] =>
      (data) => {
        if (this.#snapshots.has(data)) return null;
        return own[typename] ? own[typename](data) : typeof data.id === "string" ? data.id : null;
      };
    return new Proxy({}, { get: (_, typename: string) => keyOf(typename) });
  }

  evict(cache: Cache, eviction: Eviction): void {
    const { typename, id, fields, spares } = eviction;
    const isEvicted = (owner: string | null, field: FieldInfo): boolean =>
      stalesCall(eviction, field.fieldName, tokensOf(field.arguments ?? {})) && !spares?.(owner, field.fieldName);
    if (typename === "Query") return evictFields(cache, "Query", (field) => isEvicted(null, field));
    const known = this.#ids.get(typename);
    for (const each of id === null ? (known ?? []) : [id]) {
      const key = cache.keyOfEntity({ __typename: typename, id: each });
      if (key !== null) evictFields(cache, key, (field) => isEvicted(each, field));
      if (fields.length === 0 && !spares) known?.delete(each);
    }
  }

  write(cache: Cache, values: NewValues, unidentified: Unidentified): void {
    for (const answer of answersOf(values))
      cache.writeFragment(values.fragment, this.admit(answer, unidentified) as object);
  }
}

/**
 * Graphcache stores an object without a key under its parent's field, and keeps it when that field is invalidated.
 * The next answer would bring it back to life, with the old values of whatever that answer did not select.
 */
function evictFields(cache: Cache, entity: string, isEvicted: (field: FieldInfo) => boolean): void {
  const pending = [entity];
  for (const key of pending) {
    for (const field of cache.inspectFields(key)) {
      const { fieldName, fieldKey } = field;
      if (fieldName === "__typename" || (key === entity && !isEvicted(field))) continue;
      for (const link of [cache.resolve(key, fieldKey) as unknown].flat(2)) {
        if (typeof link === "string" && link.startsWith(`${key}.${fieldKey}`)) pending.push(link);
      }
      cache.invalidate(key, fieldKey);
    }
  }
}
