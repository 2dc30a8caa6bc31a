import assert from "node:assert/strict";
import { eventually } from "../../../../tests/support/server.mjs";
import { plain } from "./app.js";
import { listIn, nodesOf } from "./libraries.js";

/**
 * @typedef {object} Choice
 * @property {string} [args] Besides those of paging.
 * @property {boolean} [backward]
 * @property {string} [unit] Lists its members, and not everyone.
 */

/**
 * The query for a page of people.
 * @param {Choice} choice
 */
export function listQuery({ args = "sort: NAME", backward = false, unit }, size = 10) {
  const paging = backward ? `last: ${size}, before: $cursor` : `first: ${size}, after: $cursor`;
  const pageInfo = backward ? "hasPreviousPage startCursor" : "hasNextPage endCursor";
  const list = `(${args} ${paging}) { edges { cursor node { id name phone } } pageInfo { ${pageInfo} } }`;
  return `query List($cursor: String) { ${unit ? `unit(id: "${unit}") { id members${list} }` : `people${list}`} }`;
}

/**
 * Puts a list with pages of ten on screen.
 * @param {import("./app.js").App} app
 * @param {Choice} [choice]
 */
export async function showList(app, choice = {}) {
  /** All that it has shown. @type {{ id: string, name: string, phone: string | null }[][]} */
  const screens = [];
  let hasMore = false;
  const scroller = app.library.scroll(listQuery(choice), (nodes, more) => {
    if (nodes.length > 0 || screens.length > 0) screens.push(plain(nodes));
    hasMore = more;
  });
  app.closeAtEnd(scroller);
  const rows = () => screens.at(-1) ?? [];

  /** @param {number} length */
  const fresh = async (length) => nodesOf(listIn(await app.server.graphql(listQuery(choice, length))));

  /**
   * Waits until nothing is on its way, and it shows that many rows as the server gives them now.
   * @param {number} length
   */
  async function shows(length) {
    await app.caughtUp();
    const expected = await fresh(length);
    await eventually(() => {
      assert.deepEqual(rows(), expected);
      assert.equal(app.network.open, 0);
    });
  }

  /**
   * Loads page after page.
   * @param {number} length
   */
  async function scrollTo(length) {
    while (rows().length < length && hasMore) {
      const before = rows().length;
      scroller.more();
      await eventually(() => assert.ok(rows().length > before || !hasMore, `it stays at ${before} rows`));
    }
  }

  await shows(10);
  return {
    screens,
    rows,
    fresh,
    shows,
    scrollTo,
    more: scroller.more,
    close: scroller.unsubscribe,
    /** How many requests have asked for a list. */
    requests: () => app.network.documents.filter((document) => document.includes("query List")).length,
    /** No screen so far has had fewer rows than the one before, or anyone twice. */
    neverShrankOrRepeated() {
      const lengths = screens.map((screen) => screen.length);
      assert.deepEqual(
        lengths,
        [...lengths].sort((a, b) => a - b),
      );
      for (const screen of screens) assert.equal(new Set(screen.map(({ id }) => id)).size, screen.length);
    },
  };
}
