// Start `orgline serve --demo`, then: ORGLINE_TOKEN=... node examples/apollo.js
import { ApolloClient, gql, HttpLink, InMemoryCache } from "@apollo/client";
import { keepFresh } from "@orgline/client/apollo";
import WebSocket from "ws";

const { ORGLINE_URL = "http://127.0.0.1:4000", ORGLINE_TOKEN: token = "" } = process.env;
const url = `${ORGLINE_URL}/graphql`;

const client = new ApolloClient({
  cache: new InMemoryCache(),
  link: new HttpLink({ uri: url, headers: { authorization: `Bearer ${token}` } }),
});
keepFresh(client, { url, token, webSocketImpl: WebSocket });

/** @type {import("@apollo/client").TypedDocumentNode<{ person: { name: string, primaryUnit: { namePath: string[] } } }>} */
const query = gql`
  {
    person(id: "priya.nair") {
      id
      name
      primaryUnit {
        id
        namePath
      }
    }
  }
`;

// Move or rename a unit above hers in the console, and a new line appears.
client.watchQuery({ query, notifyOnNetworkStatusChange: false }).subscribe((result) => {
  if (result.error) console.error(result.error.message);
  else if (result.dataState === "complete") {
    const { name, primaryUnit } = result.data.person;
    console.log(`${name}: ${primaryUnit.namePath.join(" > ")}`);
  }
});
