import type { Cache, InMemoryCache } from "@apollo/client";
import { visit, type DocumentNode } from "graphql";
import { isObject, type Answer } from "../answers/answer.js";
import { fieldNode, selectionSet } from "../answers/syntax.js";
import type { Send, Sent, Watched } from "../library.js";
import { entityTypes } from "../schema.js";

/** The fragments on screen, as `useFragment` and `watchFragment` put them there. */
export class Fragments {
  readonly #cache: InMemoryCache;
  readonly #send: Send<Sent>;
  /** Each watch, with the data last read for it and the answer made of that. */
  readonly #watches = new Map<Cache.WatchOptions, { data: unknown; answer: Answer } | undefined>();

  constructor(cache: InMemoryCache, send: Send<Sent>) {
    this.#cache = cache;
    this.#send = send;
    const watch = cache.watch.bind(cache);
    cache.watch = (options) => {
      const stop = watch(options);
      // The watch of a query has no id.
      if (options.id === undefined) return stop;
      this.#watches.set(options as Cache.WatchOptions, undefined);
      return () => {
        this.#watches.delete(options as Cache.WatchOptions);
        stop();
      };
    };
  }

  watched(): Watched[] {
    const answers = [...this.#watches.keys()].flatMap((watch) => this.#answerTo(watch) ?? []);
    return answers.length === 0 ? [] : [{ answers, isFetching: false, failed: false, send: this.#send }];
  }

  #answerTo(watch: Cache.WatchOptions): Answer | undefined {
    const { query, variables, id: key = "" } = watch;
    const { result: data } = this.#cache.diff({
      query,
      variables,
      id: key,
      optimistic: false,
      returnPartialData: true,
    });
    const known = this.#watches.get(watch);
    if (known && known.data === data) return known.answer;
    if (!isObject(data)) return undefined;
    const typename = entityTypes.find((it) => key.startsWith(`${it}:`));
    if (typename === undefined) return key === "ROOT_QUERY" ? { query, variables, data } : undefined;
    const identity = { __typename: typename, id: key.slice(typename.length + 1) };
    const answer = { query: withId(query), variables, data: { ...data, ...identity } };
    this.#watches.set(watch, { data, answer });
    return answer;
  }
}

/** A fragment need not select the id of its object. */
function withId(document: DocumentNode): DocumentNode {
  return visit(document, {
    OperationDefinition: {
      leave: (node) => ({ ...node, selectionSet: selectionSet([fieldNode("id"), ...node.selectionSet.selections]) }),
    },
    FragmentDefinition: () => false,
  });
}
