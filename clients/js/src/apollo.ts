import {
  ApolloLink,
  CombinedGraphQLErrors,
  defaultDataIdFromObject,
  InMemoryCache,
  NetworkStatus,
  type ApolloClient,
  type ObservableQuery,
  type TypePolicy,
} from "@apollo/client";
import { firstValueFrom, fromEvent, Observable, takeUntil } from "rxjs";
import { visitAnswer, type Answer, type Data } from "./answer.js";
import { mayPass } from "./failures.js";
import type { FeedOptions, InvalidationFeed, Stale } from "./feed.js";
import { Keeper, type Watched } from "./keeper.js";
import { entityTypes, mergeableTypes, possibleTypes } from "./schema.js";

/** Marks an object that must not be stored under its id. */
const SNAPSHOT = Symbol("orgline.snapshot");

/**
 * Keeps the cache and the watched queries of an Apollo Client 4 fresh, until the returned feed is stopped.
 * Call it once, before the first query and after the client's link is set.
 */
export function keepFresh(client: ApolloClient, options: FeedOptions): InvalidationFeed {
  const { cache } = client;
  if (!(cache instanceof InMemoryCache)) throw new TypeError("keepFresh needs a client with an InMemoryCache");
  const keeper = new Keeper(options, { evict: (stale) => evict(cache, stale), watched: () => watched(client) });
  addPolicies(cache);
  inspectWrites(cache, keeper);
  client.setLink(ApolloLink.from([link(keeper), client.link]));
  return keeper.feed;
}

function addPolicies({ policies }: InMemoryCache): void {
  const entity: TypePolicy = {
    keyFields: (object, context) => ((object as Data)[SNAPSHOT] ? false : defaultDataIdFromObject(object, context)),
  };
  policies.addPossibleTypes(possibleTypes);
  for (const typename of entityTypes) policies.addTypePolicies({ [typename]: entity });
  for (const typename of mergeableTypes) policies.addTypePolicies({ [typename]: { merge: true } });
}

/** A link would not do here: `fetchMore` and `updateQuery` write what they read from the cache back to it. */
function inspectWrites(cache: InMemoryCache, keeper: Keeper): void {
  const write = cache.write.bind(cache);
  cache.write = (options) => {
    const result = visitAnswer(
      { query: options.query, variables: options.variables, data: options.result },
      { readUnidentified: keeper.unidentified.note, snapshot: (object) => (object[SNAPSHOT] = true) },
    );
    return write({ ...options, result: result as typeof options.result });
  };
}

function link(keeper: Keeper): ApolloLink {
  return new ApolloLink((operation, forward) => {
    const { query, variables, operationType } = operation;
    if (operationType === "subscription") return forward(operation);
    return new Observable((observer) => {
      const interest = new AbortController();
      const { signal } = interest;
      const send = (added: Record<string, string>): Promise<ApolloLink.Result> => {
        operation.setContext(({ headers }) => ({ headers: { ...(headers as object | undefined), ...added } }));
        return firstValueFrom(forward(operation).pipe(takeUntil(fromEvent(signal, "abort"))));
      };
      let arrived = false;
      keeper.travel({ query, variables, isMutation: operationType === "mutation", signal, send }).then(
        ({ result, settle }) => {
          arrived = true;
          if (result.errors?.length) keeper.retryLater();
          observer.next(result);
          observer.complete();
          settle();
        },
        (failure: unknown) => {
          if (signal.aborted) return;
          keeper.retryLater();
          observer.error(failure);
        },
      );
      return () => {
        if (!arrived) interest.abort();
      };
    });
  });
}

function evict(cache: InMemoryCache, stale: readonly Stale[]): void {
  let stored: [string, { __typename?: string } | undefined][] | undefined;
  const keysOf = ({ typename, id }: Stale): (string | undefined)[] => {
    if (typename === "Query") return ["ROOT_QUERY"];
    if (id !== null) return [cache.identify({ __typename: typename, id })];
    stored ??= Object.entries(cache.extract(true));
    return stored.filter(([, object]) => object?.__typename === typename).map(([key]) => key);
  };
  cache.batch({
    update() {
      for (const entry of stale) {
        for (const id of keysOf(entry)) {
          if (entry.fields.length === 0) cache.evict({ id });
          for (const fieldName of entry.fields) cache.evict({ id, fieldName });
        }
      }
    },
  });
}

const answers = new WeakMap<ObservableQuery, Answer>();

function* watched(client: ApolloClient): Iterable<Watched> {
  for (const observed of client.getObservableQueries("active")) {
    const { data, error, loading, networkStatus } = (observed as ObservableQuery<unknown>).getCurrentResult();
    if (observed.options.fetchPolicy === "cache-only" || (loading && networkStatus !== NetworkStatus.fetchMore))
      continue;
    const { query } = observed;
    let answer = answers.get(observed);
    if (answer?.query !== query || answer.data !== data) answers.set(observed, (answer = { query, data }));
    yield {
      answer,
      failed: error !== undefined && mayPass(CombinedGraphQLErrors.is(error) ? error.errors : undefined),
      // Its subscribers are told of a failure.
      refetch: () => void observed.refetch().catch(() => undefined),
    };
  }
}
