// An endless list of people with TanStack Query. Render what `createApp` returns.
import { keepFresh } from "@orgline/client/tanstack";
import { QueryClient, QueryClientProvider, useInfiniteQuery } from "@tanstack/react-query";
import { More, Row } from "./shared.jsx";

/** @import { Document, Orgline } from "@orgline/client/tanstack" */
/** @import { People, Server } from "./shared.jsx" */

/** @type {Document<People, { after?: string }>} */
const PEOPLE = `query People($after: String) {
  people(sort: NAME, first: 20, after: $after) {
    edges { node { id name phone } }
    pageInfo { hasNextPage endCursor }
  }
}`;

/** @param {{ orgline: Orgline }} props */
function PeopleList({ orgline }) {
  const { data, fetchNextPage } = useInfiniteQuery(orgline.infiniteQuery(PEOPLE));
  const edges = data?.pages.flatMap(({ people }) => people.edges);
  return (
    <>
      <ul>
        {edges?.map(({ node }) => (
          <Row key={node.id} person={node} />
        ))}
      </ul>
      <More pageInfo={data?.pages.at(-1)?.people.pageInfo} onMore={() => fetchNextPage()} />
    </>
  );
}

/** @param {Server} server */
export function createApp({ url, token }) {
  const client = new QueryClient();
  const orgline = keepFresh(client, { url, token });
  const app = (
    <QueryClientProvider client={client}>
      <PeopleList orgline={orgline} />
    </QueryClientProvider>
  );
  return { app, feed: orgline.feed };
}
