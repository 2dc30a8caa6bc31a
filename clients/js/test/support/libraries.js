// The real Apollo and urql behind one interface, so that each test runs on both.
import { ApolloClient, ApolloLink, HttpLink, InMemoryCache } from "@apollo/client";
import { GraphQLWsLink } from "@apollo/client/link/subscriptions";
import { keepFresh } from "@orgline/client/apollo";
import { orglineExchange } from "@orgline/client/urql";
import { Client, fetchExchange, subscriptionExchange } from "@urql/core";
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
 * @typedef {object} Library
 * @property {import("@orgline/client").InvalidationFeed} feed
 * @property {Ask} query From the cache where it can.
 * @property {Ask} mutate
 * @property {Follow} watch
 * @property {Follow} subscribe
 */

/** @type {Record<string, (wiring: Wiring) => Library>} */
export const libraries = {
  apollo({ url, fetch, socket, feed }) {
    const link = ApolloLink.split(
      ({ operationType }) => operationType === "subscription",
      new GraphQLWsLink(socket),
      new HttpLink({ uri: url, fetch }),
    );
    const client = new ApolloClient({ cache: new InMemoryCache(), link });
    return {
      feed: keepFresh(client, feed),
      query: async (query, variables) => (await client.query({ query: parse(query), variables })).data,
      mutate: async (query, variables) => (await client.mutate({ mutation: parse(query), variables })).data,
      watch: (query, show) =>
        client.watchQuery({ query: parse(query) }).subscribe(({ data, loading }) => loading || show(data)),
      subscribe: (query, show) => client.subscribe({ query: parse(query) }).subscribe(({ data }) => show(data)),
    };
  },

  urql({ url, fetch, socket, feed }) {
    const orgline = orglineExchange(feed);
    const subscriptions = subscriptionExchange({
      forwardSubscription: ({ query = "", variables }) => ({
        subscribe: (sink) => ({ unsubscribe: socket.subscribe({ query, variables }, sink) }),
      }),
    });
    const client = new Client({ url, fetch, exchanges: [orgline, fetchExchange, subscriptions] });
    /** @param {import("@urql/core").OperationResult} result */
    const dataOf = ({ data, error }) => (error ? Promise.reject(error) : data);
    return {
      feed: orgline.feed,
      query: (query, variables) => client.query(query, variables).toPromise().then(dataOf),
      mutate: (query, variables) => client.mutation(query, variables).toPromise().then(dataOf),
      watch: (query, show) => client.query(query, {}).subscribe(({ data, stale }) => stale || show(data)),
      subscribe: (query, show) => client.subscription(query, {}).subscribe(({ data }) => show(data)),
    };
  },
};
