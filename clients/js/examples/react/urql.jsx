// An endless list of people with urql. Render what `createApp` returns.
import { orglineExchange } from "@orgline/client/urql";
import { relayPagination } from "@urql/exchange-graphcache/extras";
import { useState } from "react";
import { Client, fetchExchange, gql, Provider, useQuery } from "urql";
import { fetchWith, More, Row } from "./shared.jsx";

/** @import { People, Server } from "./shared.jsx" */

/** @type {import("urql").TypedDocumentNode<People, { after?: string }>} */
const PEOPLE = gql`
  query People($after: String) {
    people(sort: NAME, first: 20, after: $after) {
      edges {
        node {
          id
          name
          phone
        }
      }
      pageInfo {
        hasNextPage
        endCursor
      }
    }
  }
`;

function PeopleList() {
  const [after, setAfter] = useState(/** @type {string | undefined} */ (undefined));
  const [{ data }] = useQuery({ query: PEOPLE, variables: { after } });
  return (
    <>
      <ul>
        {data?.people.edges.map(({ node }) => (
          <Row key={node.id} person={node} />
        ))}
      </ul>
      <More pageInfo={data?.people.pageInfo} onMore={setAfter} />
    </>
  );
}

/** @param {Server} server */
export function createApp({ url, token }) {
  const orgline = orglineExchange({ url, token, cache: { resolvers: { Query: { people: relayPagination() } } } });
  const client = new Client({ url, fetch: fetchWith(token), exchanges: [orgline, fetchExchange] });
  const app = (
    <Provider value={client}>
      <PeopleList />
    </Provider>
  );
  return { app, feed: orgline.feed };
}
