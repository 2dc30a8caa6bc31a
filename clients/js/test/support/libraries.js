// The real Apollo, urql and TanStack Query behind one interface, so that each test runs on all.
import { ApolloClient, ApolloLink, HttpLink, InMemoryCache } from "@apollo/client";
import { GraphQLWsLink } from "@apollo/client/link/subscriptions";
import { relayStylePagination } from "@apollo/client/utilities";
import { keepFresh } from "@orgline/client/apollo";
import { keepFresh as keepQueriesFresh } from "@orgline/client/tanstack";
import { orglineExchange } from "@orgline/client/urql";
import { InfiniteQueryObserver, QueryClient, QueryObserver } from "@tanstack/query-core";
import { Client, fetchExchange, subscriptionExchange } from "@urql/core";
import { relayPagination } from "@urql/exchange-graphcache/extras";
import { parse } from "graphql";

/**
 * @typedef {object} Wiring
 * @property {string} url
 * @property {typeof fetch} fetch
 * @property {import("graphql-ws").Client} socket For the application's own subscriptions.
 * @property {import("@orgline/client").FeedOptions} feed
 *
 * @typedef {(query: string, variables?: Record<string, unknown>) => Promise<any>} Ask
 * @typedef {(query: string, show: (data: unknown) => void) => { unsubscribe(): void }} Follow
 *
 * @typedef {(query: string, show: (nodes: unknown[], hasMore: boolean) => void) => Scroller} Scroll
 * @typedef {{ more(): void, unsubscribe(): void }} Scroller
 *
 * @typedef {object} Library
 * @property {import("@orgline/client").InvalidationFeed} feed
 * @property {Ask} query From the cache where it can.
 * @property {Ask} mutate
 * @property {Follow} watch
 * @property {Follow} [subscribe]
 * @property {Scroll} scroll Shows `people`, or the `members` of a unit, whose cursor is the variable `$cursor`.
 */

/** @param {any} data */
export const listIn = (data) => data.people ?? data.unit.members;

/** @param {any} list */
export const nodesOf = (list) => list.edges.map((/** @type {any} */ edge) => edge.node);

/**
 * Where a list goes on. A query selects the `pageInfo` of its own direction.
 * @param {any} list
 */
const nextOf = ({ pageInfo }) => ({
  cursor: "hasNextPage" in pageInfo ? pageInfo.endCursor : pageInfo.startCursor,
  hasMore: pageInfo.hasNextPage ?? pageInfo.hasPreviousPage,
});

/**
 * @param {Wiring} wiring
 * @param {{ joinPages?: "by policy" | "by updateQuery" }} [options]
 */
export function apollo({ url, fetch, socket, feed }, { joinPages } = {}) {
  const link = ApolloLink.split(
    ({ operationType }) => operationType === "subscription",
    new GraphQLWsLink(socket),
    new HttpLink({ uri: url, fetch }),
  );
  const paged = relayStylePagination(["filter", "sort", "deep"]);
  const typePolicies = { Query: { fields: { people: paged } }, Unit: { fields: { members: paged } } };
  const client = new ApolloClient({
    cache: new InMemoryCache(joinPages === "by policy" ? { typePolicies } : {}),
    link,
  });
  /** @type {(previous: any, more: { fetchMoreResult: any }) => any} */
  const append = (previous, { fetchMoreResult: { people } }) => ({
    people: { ...people, edges: [...previous.people.edges, ...people.edges] },
  });
  /** @type {Library} */
  const library = {
    feed: keepFresh(client, feed),
    query: async (query, variables) => (await client.query({ query: parse(query), variables })).data,
    mutate: async (query, variables) => (await client.mutate({ mutation: parse(query), variables })).data,
    watch: (query, show) =>
      client.watchQuery({ query: parse(query) }).subscribe(({ data, loading }) => loading || show(data)),
    subscribe: (query, show) => client.subscribe({ query: parse(query) }).subscribe(({ data }) => show(data)),
    scroll(query, show) {
      const observed = client.watchQuery({ query: parse(query) });
      let cursor = "";
      const subscription = observed.subscribe(({ data }) => {
        if (!data) return show([], false);
        const next = nextOf(listIn(data));
        cursor = next.cursor;
        show(nodesOf(listIn(data)), next.hasMore);
      });
      const updateQuery = joinPages === "by updateQuery" ? append : undefined;
      return {
        more: () => void observed.fetchMore({ variables: { cursor }, updateQuery }).catch(() => undefined),
        unsubscribe: () => subscription.unsubscribe(),
      };
    },
  };
  return { ...library, client };
}

/**
 * @param {Wiring} wiring
 * @param {import("@orgline/client/urql").ExchangeOptions["cache"]} [cache]
 */
export function urql({ url, fetch, socket, feed }, cache) {
  const orgline = orglineExchange({ ...feed, cache });
  const subscriptions = subscriptionExchange({
    forwardSubscription: ({ query = "", variables }) => ({
      subscribe: (sink) => ({ unsubscribe: socket.subscribe({ query, variables }, sink) }),
    }),
  });
  const client = new Client({ url, fetch, exchanges: [orgline, fetchExchange, subscriptions] });
  /** @param {import("@urql/core").OperationResult} result */
  const dataOf = ({ data, error }) => (error ? Promise.reject(error) : data);
  /** @type {Library} */
  const library = {
    feed: orgline.feed,
    query: (query, variables) => client.query(query, variables).toPromise().then(dataOf),
    mutate: (query, variables) => client.mutation(query, variables).toPromise().then(dataOf),
    watch: (query, show) => client.query(query, {}).subscribe(({ data, stale }) => stale || show(data)),
    subscribe: (query, show) => client.subscription(query, {}).subscribe(({ data }) => show(data)),
    // As `useQuery` does: another cursor is another query, and the same cursor changes nothing.
    scroll(query, show) {
      /** @type {{ asked?: string, next?: string }} */
      const cursors = {};
      const follow = () =>
        client.query(query, { cursor: cursors.asked }).subscribe(({ data }) => {
          if (!data) return show([], false);
          const next = nextOf(listIn(data));
          cursors.next = next.cursor;
          show(nodesOf(listIn(data)), next.hasMore);
        });
      let subscription = follow();
      return {
        more() {
          if (cursors.next === cursors.asked) return;
          cursors.asked = cursors.next;
          subscription.unsubscribe();
          subscription = follow();
        },
        unsubscribe: () => subscription.unsubscribe(),
      };
    },
  };
  return { ...library, client };
}

/** @param {Wiring} wiring */
export function tanstack({ url, fetch, feed }) {
  const client = new QueryClient({ defaultOptions: { queries: { gcTime: Infinity } } });
  // The feed and the queries take different routes in these tests.
  const orgline = keepQueriesFresh(client, { ...feed, fetch: (_, init) => fetch(url, init) });
  /** @type {Library} */
  const library = {
    feed: orgline.feed,
    query: (query, variables) => client.fetchQuery(orgline.query(query, variables)),
    mutate: (query, variables = {}) => orgline.mutation(query).mutationFn(variables),
    watch(query, show) {
      const observer = new QueryObserver(client, orgline.query(query));
      const report = () => observer.getCurrentResult().isFetching || show(observer.getCurrentResult().data);
      const unsubscribe = observer.subscribe(report);
      report();
      return { unsubscribe };
    },
    scroll(query, show) {
      const observer = new InfiniteQueryObserver(client, orgline.infiniteQuery(query));
      function report() {
        const { data, hasNextPage } = observer.getCurrentResult();
        const pages = data?.pages.map((page) => nodesOf(listIn(page))) ?? [];
        show((query.includes("last:") ? pages.reverse() : pages).flat(), hasNextPage);
      }
      const unsubscribe = observer.subscribe(report);
      report();
      return { more: () => void observer.fetchNextPage(), unsubscribe };
    },
  };
  return { ...library, client, orgline };
}

/** Those that keep each node once, under its id. @type {Record<string, (wiring: Wiring) => Library>} */
export const normalizingLibraries = { apollo, urql };

/** @type {Record<string, (wiring: Wiring) => Library>} */
export const libraries = { ...normalizingLibraries, tanstack };

/** Set up to join the pages of a list. @type {Record<string, (wiring: Wiring) => Library>} */
export const pagingLibraries = {
  apollo: (wiring) => apollo(wiring, { joinPages: "by policy" }),
  urql: (wiring) =>
    urql(wiring, { resolvers: { Query: { people: relayPagination() }, Unit: { members: relayPagination() } } }),
  tanstack,
};
