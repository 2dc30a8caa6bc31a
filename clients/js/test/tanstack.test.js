import assert from "node:assert/strict";
import { it } from "node:test";
import { RequestError } from "@orgline/client/tanstack";
import { QueryObserver } from "@tanstack/query-core";
import { eventually } from "../../../tests/support/server.mjs";
import { startApp } from "./support/app.js";
import { tanstack } from "./support/libraries.js";

const ADA = `{ person(id: "ada") { id name } }`;

/**
 * A query whose refresh after a rename is held back.
 * @param {import("node:test").TestContext} t
 */
async function duringRefresh(t) {
  const app = await startApp(t, tanstack);
  const query = app.watch(ADA);
  await query.isFresh();
  const held = app.holdNextAnswer();
  await app.server.rename("ada", "Ada Amari");
  return { app, query, release: await held };
}

it("shows a fresh answer when a commit lands during the first fetch", async (t) => {
  const app = await startApp(t, tanstack);
  app.overtakeNextAnswer(() => app.server.rename("ada", "Ada Amari"));
  const query = app.watch(ADA);
  await eventually(() => assert.deepEqual(query.shown, [{ person: { id: "ada", name: "Ada Amari" } }]));
});

it("fetches again after a refresh that was cancelled", async (t) => {
  const { app, query, release } = await duringRefresh(t);
  await app.library.client.cancelQueries();
  release();
  await query.isFresh();
});

it("remembers that a query is stale when it leaves the screen during its refresh", async (t) => {
  const { app, query, release } = await duringRefresh(t);
  query.close();
  release();
  assert.equal((await app.query(ADA)).person.name, "Ada Amari");
});

it("does not trust data that it has not fetched", async (t) => {
  const app = await startApp(t, tanstack);
  const { client, orgline } = app.library;
  client.setQueryData(orgline.query(ADA).queryKey, { person: { id: "ada", name: "Restored" } });
  await app.watch(ADA).isFresh();
});

it("fails with the server's errors, and recovers when a commit mends the query", async (t) => {
  const app = await startApp(t, tanstack);
  const { client, orgline } = app.library;
  const observer = new QueryObserver(
    client,
    orgline.query(`{ people(filter: { in: { unit: "new" } }) { totalCount } }`),
  );
  app.closeAtEnd({ unsubscribe: observer.subscribe(() => undefined) });
  const error = await eventually(() => observer.getCurrentResult().error ?? assert.fail());
  assert.ok(error instanceof RequestError);
  assert.equal(error.errors[0]?.extensions?.code, "NOT_FOUND");
  await app.server.apply({ createUnit: { id: "new", name: "New", parent: "acme" } });
  await eventually(() => assert.equal(observer.getCurrentResult().status, "success"));
});

it("says what an infinite query lacks", async (t) => {
  const { orgline } = (await startApp(t, tanstack)).library;
  assert.throws(() => orgline.infiniteQuery("{ people { nodes { id } } }"), /after: \$variable/);
  const unpaged = "query ($at: String) { people(after: $at) { nodes { id } } }";
  assert.throws(() => orgline.infiniteQuery(unpaged), /pageInfo { hasNextPage endCursor }/);
});
