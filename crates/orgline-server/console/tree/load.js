import { LONGEST_PAGE, PAGING, read, readEach } from '../api/directory.js';

/** @import { Page } from '../api/types.js' */
/** @import { Entry, Source } from './sources.js' */

/** Stands for the parent of the roots. No node has the empty id. */
export const TOP = '';

/**
 * The first children of many nodes, in one request unless a list is longer than a page.
 * @param {Source} source @param {[id: string, count: number][]} wanted
 */
export async function readChildren(source, wanted) {
  /** @type {Map<string, Page<Entry>>} */
  const pages = new Map();
  let pending = wanted.map(([id, count]) => ({ id, count, after: /** @type {string | null} */ (null) }));
  while (pending.length) {
    const answers = await readEach(pending, ({ id, count, after }, variable) => {
      const paging = `first: ${Math.min(count, LONGEST_PAGE)}, after: ${variable('String', after)}`;
      const page = `{ ${PAGING} nodes { ${source.fields} } }`;
      return id === TOP
        ? `${source.roots(paging)} ${page}`
        : `${source.kind}(id: ${variable('ID!', id)}) { page: ${source.children(paging)} ${page} }`;
    });
    pending = pending.flatMap(({ id, count }, index) => {
      const { nodes = [], totalCount = 0, pageInfo } = (id === TOP ? answers[index] : answers[index]?.page) ?? {};
      pages.set(id, { totalCount, nodes: (pages.get(id)?.nodes ?? []).concat(nodes.map(source.entry)) });
      return pageInfo?.hasNextPage && count > nodes.length
        ? [{ id, count: count - nodes.length, after: pageInfo.endCursor }]
        : [];
    });
  }
  return pages;
}

/**
 * Some fields of many nodes, with null for each that does not exist.
 * @param {Source} source @param {string[]} ids @param {string} fields @param {number | null} [revision]
 * @returns {Promise<any[]>}
 */
export async function readNodes(source, ids, fields, revision) {
  const nodes = [];
  for (let start = 0; start < ids.length; start += LONGEST_PAGE) {
    const keys = ids.slice(start, start + LONGEST_PAGE).map((id) => `${source.kind}:${id}`);
    nodes.push(
      ...(
        await read(
          `nodes(keys: $keys) { ... on ${source.type} { ${fields} } }`,
          { keys: ['[String!]!', keys] },
          revision,
        )
      ).nodes,
    );
  }
  return nodes;
}

/** @param {{ above: { id: string }[] } | null} node */
export const idsAbove = (node) => node?.above.map(({ id }) => id) ?? [];
