import { createRequest, gql, makeOperation, type Client, type Operation, type OperationResult } from "@urql/core";
import type { Cache, UpdatesConfig } from "@urql/exchange-graphcache";
import { makeSubject } from "wonka";

/** Graphcache can only be changed from an updater, so each change is dressed as a result of this. */
const CHANGE = gql`
  subscription OrglineEviction {
    invalidations {
      revision
    }
  }
`;

/** The extensions of a result that is meant for Graphcache alone. */
const INTERNAL = {};

/**
 * Gets results and changes into Graphcache in the order in which they come.
 * Graphcache itself gives each query a layer when it is sent, and a refetch lifts that above later changes.
 */
export class Writer {
  /** To be sent up to Graphcache as if from the server. */
  readonly results = makeSubject<OperationResult>();
  /** To be sent down to it as if from the application. */
  readonly operations = makeSubject<Operation>();
  client: Client | undefined;
  /** How many changes there have been. */
  changes = 0;
  /** How many optimistic mutations are in flight. While any is, Graphcache merges no layer above it. */
  optimisticWrites = 0;
  #pending: ((cache: Cache) => void) | undefined;

  /** The application's updaters, with the one that makes the changes. */
  updates(own: UpdatesConfig = {}): UpdatesConfig {
    const Subscription: UpdatesConfig[string] = {
      ...own.Subscription,
      invalidations: (parent, args, cache, info) => {
        const change = this.#pending;
        this.#pending = undefined;
        if (change) change(cache);
        else own.Subscription?.invalidations?.(parent, args, cache, info);
      },
    };
    return { ...own, Subscription };
  }

  change(update: (cache: Cache) => void): void {
    // With a key of its own, a change lies above every earlier one.
    const request = createRequest(CHANGE, { n: this.changes++ });
    const operation = this.client?.createRequestOperation("subscription", request);
    if (!operation) return;
    this.#pending = update;
    const data = { invalidations: { __typename: "Invalidation", revision: 0 } };
    this.results.next({ operation, data, extensions: INTERNAL, stale: false, hasNext: false });
  }

  /** Ends the layer of a query that has just been sent, with an empty result. */
  closeLayer(operation: Operation): void {
    this.results.next({ operation, extensions: INTERNAL, stale: false, hasNext: false });
  }

  write(result: OperationResult<unknown>): void {
    const { operation, data, error } = result;
    if (operation.kind !== "query" || this.optimisticWrites === 0 || error) return this.results.next(result);
    // The query's own layer would outlive this call, so its data goes in as a change, and is then read back.
    const { query, variables } = operation;
    this.change((cache) => cache.updateQuery({ query, variables }, () => data));
    // Graphcache keeps a query's last context, so this one must not hold the results before it.
    const context = { ...operation.context, orglineWritten: undefined };
    const orglineWritten = { ...result, data: undefined, operation: makeOperation("query", operation, context) };
    const reading = { ...context, requestPolicy: "cache-only", orglineWritten } as const;
    this.operations.next(makeOperation("query", operation, reading));
  }

  /** What a result of Graphcache's means to the application. Undefined for one that means nothing. */
  read(result: OperationResult<unknown>): OperationResult<unknown> | undefined {
    if (result.extensions === INTERNAL) return undefined;
    const { requestPolicy } = result.operation.context;
    const written = result.operation.context.orglineWritten as OperationResult | undefined;
    return written && requestPolicy === "cache-only" ? { ...written, data: result.data } : result;
  }
}
