import { parse } from "graphql";
import { Environment, Network, Observable, RecordSource, Store } from "relay-runtime";
import type { EnvironmentConfig, FetchFunction, GraphQLResponse } from "relay-runtime";
import { visitAnswer } from "./answers/answer.js";
import { withTypenames } from "./answers/syntax.js";
import type { InvalidationFeed } from "./feed.js";
import { httpSender, type HttpOptions, type HttpResult } from "./http.js";
import { Keeper } from "./keeper.js";
import { Operations } from "./relay/operations.js";
import { entityTypes } from "./schema.js";
import type { Arrival } from "./traffic.js";

export type { HttpOptions } from "./http.js";

/** How to reach the server, and how to set up Relay. */
export interface RelayOptions extends HttpOptions {
  /** Passed to the Environment. */
  environment?: Omit<EnvironmentConfig, "network" | "store" | "getDataID">;
}

/** A Relay environment whose retained queries stay fresh until the feed is stopped. */
export function createEnvironment(options: RelayOptions): { environment: Environment; feed: InvalidationFeed } {
  const snapshots = new WeakSet<object>();
  const operations = new Operations();
  const keeper = new Keeper(options, {
    evict: (evictions) => operations.evict(evictions),
    watched: () => operations.watched(),
    spanOf: (connection) => operations.spanOf(connection),
  });

  /** Ids are unique only within a type. Without one, an object from another revision stays inside its parent. */
  function getDataID(object: Record<string, unknown>, typename: string): string | undefined {
    const isPresent = entityTypes.includes(typename) && !snapshots.has(object);
    return isPresent && typeof object.id === "string" ? `${typename}:${object.id}` : undefined;
  }

  const fetchOperation: FetchFunction = (parameters, variables) =>
    Observable.create<GraphQLResponse>((sink) => {
      if (!parameters.text) throw new TypeError(`${parameters.name} has no text; persisted queries are not supported`);
      const request = { query: withTypenames(parse(parameters.text)), variables };
      const interest = new AbortController();
      const trip = { ...request, signal: interest.signal, send: httpSender(options, interest.signal) };
      const isQuery = parameters.operationKind === "query";
      const fetching = isQuery ? operations.begin(parameters, request) : undefined;
      let arrived = false;
      const arrive = ({ result, settle }: Arrival<HttpResult>): void => {
        arrived = true;
        const answer = { ...request, data: result.data };
        fetching?.end(answer, result.errors);
        if (result.errors?.length) keeper.retryLater();
        const data = visitAnswer(answer, { snapshot: (object) => snapshots.add(object) });
        sink.next({ ...result, data } as GraphQLResponse);
        sink.complete();
        settle();
      };
      const travel = isQuery ? keeper.traffic.query(trip, arrive) : keeper.mutate(trip).then(arrive);
      travel.catch((failure: Error) => sink.error(failure));
      return () => {
        if (arrived) return;
        interest.abort();
        fetching?.fail();
        keeper.retryLater();
      };
    });

  const store = new Store(new RecordSource(), { getDataID } as ConstructorParameters<typeof Store>[1]);
  const network = Network.create(fetchOperation);
  const environment = new Environment({ ...options.environment, network, store, getDataID });
  operations.follow(environment);
  return { environment, feed: keeper.feed };
}
