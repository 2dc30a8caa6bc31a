// An endless list of people with Apollo Client. Render what `createApp` returns.
import { ApolloClient, gql, HttpLink, InMemoryCache } from "@apollo/client";
import { ApolloProvider, useFragment, useQuery } from "@apollo/client/react";
import { relayStylePagination } from "@apollo/client/utilities";
import { keepFresh } from "@orgline/client/apollo";
import { fetchWith, More, Row } from "./shared.jsx";

/** @import { TypedDocumentNode } from "@apollo/client" */
/** @import { People, Person, Server } from "./shared.jsx" */

/** @type {TypedDocumentNode<Person>} */
const PERSON = gql`
  fragment PersonRow on Person {
    id
    name
    phone
  }
`;

/** @type {TypedDocumentNode<People, { after?: string }>} */
const PEOPLE = gql`
  query People($after: String) {
    people(sort: NAME, first: 20, after: $after) {
      edges {
        node {
          id
          ...PersonRow
        }
      }
      pageInfo {
        hasNextPage
        endCursor
      }
    }
  }
  ${PERSON}
`;

/** @param {{ id: string }} props */
function PersonRow({ id }) {
  const { data } = useFragment({ fragment: PERSON, from: { __typename: "Person", id } });
  return <Row person={data} />;
}

function PeopleList() {
  const { data, fetchMore } = useQuery(PEOPLE);
  return (
    <>
      <ul>
        {data?.people.edges.map(({ node }) => (
          <PersonRow key={node.id} id={node.id} />
        ))}
      </ul>
      <More
        pageInfo={data?.people.pageInfo}
        onMore={(after) => fetchMore({ variables: { after } }).catch(console.warn)}
      />
    </>
  );
}

/** @param {Server} server */
export function createApp({ url, token }) {
  const people = relayStylePagination(["filter", "sort"]);
  const client = new ApolloClient({
    cache: new InMemoryCache({ typePolicies: { Query: { fields: { people } } } }),
    link: new HttpLink({ uri: url, fetch: fetchWith(token) }),
    dataMasking: true,
  });
  const feed = keepFresh(client, { url, token });
  const app = (
    <ApolloProvider client={client}>
      <PeopleList />
    </ApolloProvider>
  );
  return { app, feed };
}
