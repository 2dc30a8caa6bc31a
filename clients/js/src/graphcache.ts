import type { Cache, CacheExchangeOpts, KeyingConfig } from "@urql/exchange-graphcache";
import { visitAnswer, type Answer } from "./answer.js";
import type { Stale } from "./feed.js";
import { entry, type Unidentified } from "./footprint.js";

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

  evict(cache: Cache, { typename, id, fields }: Stale): void {
    if (typename === "Query") return evictFields(cache, "Query", fields);
    const known = this.#ids.get(typename);
    for (const each of id === null ? (known ?? []) : [id]) {
      const key = cache.keyOfEntity({ __typename: typename, id: each });
      if (key !== null) evictFields(cache, key, fields);
      if (fields.length === 0) known?.delete(each);
    }
  }
}

/**
 * Graphcache stores an object without a key under its parent's field, and keeps it when that field is invalidated.
 * The next answer would bring it back to life, with the old values of whatever that answer did not select.
 */
function evictFields(cache: Cache, entity: string, fields: readonly string[]): void {
  const pending: [string, readonly string[]][] = [[entity, fields]];
  for (const [key, names] of pending) {
    for (const { fieldName, fieldKey } of cache.inspectFields(key)) {
      if (fieldName === "__typename" || (names.length > 0 && !names.includes(fieldName))) continue;
      for (const link of [cache.resolve(key, fieldKey) as unknown].flat(2)) {
        if (typeof link === "string" && link.startsWith(`${key}.${fieldKey}`)) pending.push([link, []]);
      }
      cache.invalidate(key, fieldKey);
    }
  }
}
