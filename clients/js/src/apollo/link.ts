import { ApolloLink, type ApolloClient, type DefaultContext } from "@apollo/client";
import { firstValueFrom, fromEvent, Observable, takeUntil } from "rxjs";
import type { Request } from "../answers/selection.js";
import type { Keeper } from "../keeper.js";
import type { Send } from "../library.js";
import type { Arrival } from "../traffic.js";

/** What this package puts in an operation's context. */
export interface OwnContext {
  readonly orglineBypassesCache?: boolean;
  /** Set for a `fetchMore`. Gives the result to hand to Apollo for the page that came. */
  readonly orglineReceivePage?: (request: Request, arrival: Arrival<ApolloLink.Result>) => ApolloLink.Result;
}

/** Hands each query and mutation to the keeper. */
export function keeperLink(keeper: Keeper): ApolloLink {
  return new ApolloLink((operation, forward) => {
    const { query, variables, operationType } = operation;
    if (operationType === "subscription") return forward(operation);
    const { orglineBypassesCache: bypassesCache, orglineReceivePage: receivePage } =
      operation.getContext() as OwnContext;
    return new Observable((observer) => {
      const interest = new AbortController();
      const { signal } = interest;
      const send: Send<ApolloLink.Result> = (request, added) => {
        operation.setContext((context) => withHeaders(context, added));
        return firstValueFrom(forward(asking(operation, request)).pipe(takeUntil(fromEvent(signal, "abort"))));
      };
      let arrived = false;
      const arrive = (arrival: Arrival<ApolloLink.Result>): void => {
        arrived = true;
        if (arrival.result.errors?.length) keeper.retryLater();
        observer.next(receivePage ? receivePage(trip, arrival) : arrival.result);
        observer.complete();
        arrival.settle();
      };
      const trip = { query, variables, signal, send, bypassesCache, isFurtherPage: receivePage !== undefined };
      const travel =
        operationType === "mutation" ? keeper.mutate(trip).then(arrive) : keeper.traffic.query(trip, arrive);
      travel.catch((failure: unknown) => {
        if (signal.aborted) return;
        keeper.retryLater();
        observer.error(failure);
      });
      return () => {
        if (!arrived) interest.abort();
      };
    });
  });
}

/** Sends requests of our own through the link that the client has now, with a given context. */
export function sender(client: ApolloClient): (context: DefaultContext) => Send<ApolloLink.Result> {
  const { link } = client;
  return (own) =>
    ({ query, variables }, added) => {
      const context = withHeaders({ ...client.defaultContext, ...own }, added);
      return firstValueFrom(ApolloLink.execute(link, { query, variables: variables ?? {}, context }, { client }));
    };
}

function withHeaders(context: DefaultContext, added: Record<string, string>): DefaultContext {
  return { ...context, headers: { ...(context.headers as object | undefined), ...added } };
}

/** The operation with another request. Its context is shared through members that a spread would not copy. */
function asking(operation: ApolloLink.Operation, { query, variables }: Request): ApolloLink.Operation {
  if (query === operation.query) return operation;
  const copy = Object.defineProperties({}, Object.getOwnPropertyDescriptors(operation)) as ApolloLink.Operation;
  return Object.assign(copy, { query, variables });
}
