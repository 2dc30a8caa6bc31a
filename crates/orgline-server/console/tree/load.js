import { LONGEST_PAGE, PAGING, read, readEach } from '../api/directory.js';
import { countUnmanaged, readUnmanaged, UNMANAGED, unmanagedEntry } from './unmanaged.js';

/** @import { Page } from '../api/types.js' */
/** @import { Entry, Source } from './sources.js' */

/** Stands for the parent of the roots. No node has the empty id. */
export const TOP = '';

/** @typedef {[id: string, count: number][]} Wanted */

/**
 * The start of one list of each of many nodes, in one request unless a list is longer than a page.
 * @param {Source} source @param {Wanted} wanted @param {(paging: string) => string} list @param {string} fields
 */
async function readLists(source, wanted, list, fields) {
  /** @type {Map<string, Page<any>>} */
  const pages = new Map();
  let pending = wanted.map(([id, count]) => ({ id, count, after: /** @type {string | null} */ (null) }));
  while (pending.length) {
    const answers = await readEach(pending, ({ id, count, after }, variable) => {
      const paging = `first: ${Math.min(count, LONGEST_PAGE)}, after: ${variable('String', after)}`;
      const page = `{ ${PAGING} nodes { ${fields} } }`;
      return id === TOP
        ? `${source.roots(paging)} ${page}`
        : `${source.kind}(id: ${variable('ID!', id)}) { page: ${list(paging)} ${page} }`;
    });
    pending = pending.flatMap(({ id, count }, index) => {
      const { nodes = [], totalCount = 0, pageInfo } = (id === TOP ? answers[index] : answers[index]?.page) ?? {};
      pages.set(id, { totalCount, nodes: (pages.get(id)?.nodes ?? []).concat(nodes) });
      return pageInfo?.hasNextPage && count > nodes.length
        ? [{ id, count: count - nodes.length, after: pageInfo.endCursor }]
        : [];
    });
  }
  return pages;
}

/**
 * Adds to each page of reports the people who are linked to its owner in another way, as by a dotted line.
 * The API has no list of just those, so they are picked from all who are linked.
 * @param {Source} source @param {Map<string, Page<Entry>>} pages @param {Map<string, Page<any>>} linked
 */
async function addOthers(source, pages, linked) {
  /** @param {string} id @returns {string[]} */
  const othersOf = (id) => (linked.get(id)?.nodes ?? []).flatMap((node) => (node.manager?.id === id ? [] : [node.id]));
  const nodes = await readNodes(source, [...new Set([...linked.keys()].flatMap(othersOf))], source.fields);
  const entries = new Map(nodes.filter(Boolean).map((node) => [node.id, source.entry(node)]));
  for (const [id, page] of pages) {
    const others = othersOf(id).flatMap((other) => entries.get(other) ?? []);
    const inherited = page.nodes.filter(({ node }) => !node.superiors?.some((superior) => superior.id === id));
    // Each sum is exact once its other list is whole, and never too large before that.
    const totalCount = Math.max(page.totalCount + others.length, (linked.get(id)?.totalCount ?? 0) + inherited.length);
    if (id !== TOP) pages.set(id, { totalCount, nodes: [...page.nodes, ...others] });
  }
}

/** @param {Source} source @param {Map<string, Page<Entry>>} pages @param {number | undefined} wanted how many of them */
async function addUnmanaged(source, pages, wanted) {
  const top = pages.get(TOP);
  if (!top && !wanted) return;
  const totalCount = await countUnmanaged();
  if (top && totalCount)
    pages.set(TOP, { nodes: [...top.nodes, unmanagedEntry(totalCount)], totalCount: top.totalCount + 1 });
  if (!wanted) return;
  const people = await readNodes(source, await readUnmanaged(wanted), source.fields);
  pages.set(UNMANAGED, { nodes: people.filter(Boolean).map(source.entry), totalCount });
}

/** The first children of many nodes, each followed by its dotted-line reports. @param {Source} source @param {Wanted} wanted */
export async function readChildren(source, wanted) {
  const listed = wanted.filter(([id]) => id !== UNMANAGED);
  const branches = listed.filter(([id]) => id !== TOP);
  const [children, linked] = await Promise.all([
    readLists(source, listed, source.children, source.fields),
    source.linked && readLists(source, branches, source.linked, 'id manager { id }'),
  ]);
  const pages = new Map(
    [...children].map(([id, { totalCount, nodes }]) => [id, { totalCount, nodes: nodes.map(source.entry) }]),
  );
  if (linked) await addOthers(source, pages, linked);
  if (source.kind === 'person') await addUnmanaged(source, pages, new Map(wanted).get(UNMANAGED));
  return pages;
}

/**
 * Some fields of many nodes, with null for each that does not exist.
 * @param {Source} source @param {string[]} ids @param {string} fields @param {import('../time/moment.js').Point | null} [point]
 * @returns {Promise<any[]>}
 */
export async function readNodes(source, ids, fields, point) {
  const nodes = [];
  for (let start = 0; start < ids.length; start += LONGEST_PAGE) {
    const keys = ids.slice(start, start + LONGEST_PAGE).map((id) => `${source.kind}:${id}`);
    nodes.push(
      ...(
        await read(`nodes(keys: $keys) { ... on ${source.type} { ${fields} } }`, { keys: ['[String!]!', keys] }, point)
      ).nodes,
    );
  }
  return nodes;
}

/** @param {{ above: { id: string }[] } | null} node */
export const idsAbove = (node) => node?.above.map(({ id }) => id) ?? [];
