import { defaultDataIdFromObject, type InMemoryCache, type TypePolicy } from "@apollo/client";
import { visitAnswer, type Data, type Place } from "../answers/answer.js";
import { stalesCall } from "../answers/only.js";
import type { Field } from "../answers/selection.js";
import type { Unidentified } from "../answers/unidentified.js";
import type { Stale } from "../feed.js";
import type { Eviction, NewValues } from "../library.js";
import { setRecent } from "../maps.js";
import { entityTypes, mergeableTypes, possibleTypes } from "../schema.js";

/** Marks an object that must not be stored under its id. */
const SNAPSHOT = Symbol("orgline.snapshot");

/** For how many stored fields the arguments are remembered. One that is forgotten counts as using every argument. */
const REMEMBERED = 10_000;

/** What goes into an InMemoryCache, and how to take it out again. */
export class Store {
  readonly #cache: InMemoryCache;
  /** The tokens of the calls stored under each name. The name itself shows only the `keyArgs`. */
  readonly #tokens = new Map<string, ReadonlySet<string>>();
  /** The extensions of the results that must not be written. */
  readonly #refused = new WeakSet<object>();
  #isOptimistic = false;

  constructor(cache: InMemoryCache, unidentified: Unidentified) {
    this.#cache = cache;
    addPolicies(cache);
    this.#inspectWrites(unidentified);
    this.#noticeOptimism();
  }

  /** Keeps the result that has these extensions out of the cache. */
  refuse(extensions: object): void {
    this.#refused.add(extensions);
  }

  evict(evictions: readonly Eviction[]): void {
    this.#change(() => this.#evict(evictions));
  }

  replace(stale: readonly Stale[], values: readonly NewValues[]): void {
    this.#change(() => {
      this.#evict(stale);
      for (const { typename, fragment, objects } of values) {
        for (const data of objects) {
          const id = this.#keyOf(typename, data.id as string);
          this.#cache.writeFragment({ id, fragment, data });
          // A direct write retains its object, which would keep it from the garbage collector for good.
          this.#cache.release(id);
        }
      }
    });
  }

  /** Optimistic values are left alone, so they stay on screen until their mutation ends. */
  #change(update: () => void): void {
    this.#cache.batch({ optimistic: false, update });
  }

  #evict(evictions: readonly Eviction[]): void {
    for (const eviction of evictions) {
      const { typename, id, spares } = eviction;
      const ids = id !== null || typename === "Query" ? [id] : this.#storedIds(typename);
      for (const each of ids) {
        this.#cache.modify({
          id: this.#keyOf(typename, each),
          fields: (value: unknown, { fieldName, storeFieldName, DELETE }) => {
            const isStale = stalesCall(eviction, fieldName, this.#tokens.get(`${typename}.${storeFieldName}`));
            // What is spared of an object can only be read with its type.
            const isSpared = spares !== undefined && (fieldName === "__typename" || spares(each, fieldName));
            return isStale && !isSpared ? DELETE : value;
          },
        });
      }
    }
  }

  #keyOf(typename: string, id: string | null): string {
    return typename === "Query" ? "ROOT_QUERY" : `${typename}:${id}`;
  }

  #storedIds(typename: string): string[] {
    const prefix = `${typename}:`;
    const keys = Object.keys(this.#cache.extract()).filter((key) => key.startsWith(prefix));
    return keys.map((key) => key.slice(prefix.length));
  }

  /** A link would not do here: `fetchMore` and `updateQuery` write what they read from the cache back to it. */
  #inspectWrites(unidentified: Unidentified): void {
    const write = this.#cache.write.bind(this.#cache);
    this.#cache.write = (options) => {
      if (options.extensions && this.#refused.has(options.extensions)) return undefined;
      const { query, variables } = options;
      const seen = new Set<Field>();
      const read = (place: Place): void => {
        if (!seen.has(place.field)) this.#noteCall(place);
        seen.add(place.field);
      };
      const result = visitAnswer(
        { query, variables, data: options.result, isFirstTry: this.#isOptimistic },
        { read, readUnidentified: unidentified.note, snapshot: (object) => (object[SNAPSHOT] = true) },
      );
      return write({ ...options, result: result as typeof options.result });
    };
  }

  #noteCall({ typename, field }: Place): void {
    const call = { typename, fieldName: field.name, field: field.nodes[0], variables: field.scope.variables };
    const key = `${typename}.${this.#cache.policies.getStoreFieldName(call)}`;
    setRecent(this.#tokens, key, new Set([...(this.#tokens.get(key) ?? []), ...field.tokens]), REMEMBERED);
  }

  /** The transaction is wrapped, and not the call, since Apollo replays it whenever a layer below goes. */
  #noticeOptimism(): void {
    const record = this.#cache.recordOptimisticTransaction.bind(this.#cache);
    this.#cache.recordOptimisticTransaction = (transaction, id) => {
      const noticed: typeof transaction = (cache) => {
        this.#isOptimistic = true;
        try {
          transaction(cache);
        } finally {
          this.#isOptimistic = false;
        }
      };
      record(noticed, id);
    };
  }
}

function addPolicies({ policies }: InMemoryCache): void {
  const entity: TypePolicy = {
    keyFields: (object, context) => ((object as Data)[SNAPSHOT] ? false : defaultDataIdFromObject(object, context)),
  };
  policies.addPossibleTypes(possibleTypes);
  for (const typename of entityTypes) policies.addTypePolicies({ [typename]: entity });
  for (const typename of mergeableTypes) policies.addTypePolicies({ [typename]: { merge: true } });
  // Under its id, a plan's directory would outlast the root field that a commit evicts.
  policies.addTypePolicies({ Plan: { keyFields: false } });
}
