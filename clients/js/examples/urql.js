// Start `orgline serve --demo`, then: ORGLINE_TOKEN=... node examples/urql.js
import { orglineExchange } from "@orgline/client/urql";
import { Client, fetchExchange } from "@urql/core";
import WebSocket from "ws";

const { ORGLINE_URL = "http://127.0.0.1:4000", ORGLINE_TOKEN: token = "" } = process.env;
const url = `${ORGLINE_URL}/graphql`;

const client = new Client({
  url,
  fetchOptions: { headers: { authorization: `Bearer ${token}` } },
  exchanges: [orglineExchange({ url, token, webSocketImpl: WebSocket }), fetchExchange],
});

const query = `{ person(id: "priya.nair") { id name primaryUnit { id namePath } } }`;

// Move or rename a unit above hers in the console, and a new line appears.
client.query(query, {}).subscribe(({ data, error, stale }) => {
  if (error) console.error(error.message);
  else if (!stale) console.log(`${data.person.name}: ${data.person.primaryUnit.namePath.join(" > ")}`);
});
