// Start `orgline serve --demo`, then: ORGLINE_TOKEN=... node examples/tanstack.js
import { keepFresh } from "@orgline/client/tanstack";
import { QueryClient, QueryObserver } from "@tanstack/query-core";
import WebSocket from "ws";

const { ORGLINE_URL = "http://127.0.0.1:4000", ORGLINE_TOKEN: token = "" } = process.env;

const client = new QueryClient();
const orgline = keepFresh(client, { url: `${ORGLINE_URL}/graphql`, token, webSocketImpl: WebSocket });

/** @type {import("@orgline/client/tanstack").Document<{ person: { name: string, primaryUnit: { namePath: string[] } } }, {}>} */
const query = `{ person(id: "priya.nair") { id name primaryUnit { id namePath } } }`;

// Move or rename a unit above hers in the console, and a new line appears.
new QueryObserver(client, { ...orgline.query(query), notifyOnChangeProps: ["data", "error"] }).subscribe(
  ({ data, error }) => {
    if (error) console.error(error.message);
    else if (data) console.log(`${data.person.name}: ${data.person.primaryUnit.namePath.join(" > ")}`);
  },
);
