// What only the history still knows: the nodes that were removed, and all that was ever granted.

import { hasCode, select } from './client.js';
import { LISTED, NODE, PAGING, read } from './directory.js';

/** @import { Address } from './directory.js' */
/** @import { Listed, Page } from './types.js' */

const COMMITS_PER_PAGE = 50;
const EVENTS_PER_COMMIT = 1000;
/** These lists only suggest, so a long history is not read to its end. */
const MOST_PAGES = 20;
const MOST_EVENTS = 20_000;

/** Some commits that match. Null when the filter names an id that no node has ever had. @param {string} fields @param {import('./client.js').Arguments} args `$filter`, `$first` and `$after` */
export async function readHistory(fields, args) {
  try {
    const selection = `history(filter: $filter, first: $first, after: $after) { ${PAGING} nodes { ${fields} } }`;
    return /** @type {Page<any>} */ ((await select(selection, args)).history);
  } catch (error) {
    if (hasCode(error, 'NOT_FOUND')) return null;
    throw error;
  }
}

/** The latest events of one type, newest first, and whether those are all. @param {string} type @param {string} fields @param {object} [about] more of a filter */
export async function latestEvents(type, fields, about = {}) {
  const filter = { ...about, eventTypes: [type] };
  const selection = `eventCount(filter: $events) events(filter: $events, first: ${EVENTS_PER_COMMIT}) { ... on ${type} { ${fields} } }`;
  /** @type {any[]} */
  let events = [];
  let isWhole = true;
  /** @type {string | null} */
  let after = null;
  for (let pages = 0; pages < MOST_PAGES && events.length < MOST_EVENTS; pages++) {
    const page = await readHistory(selection, {
      filter: ['HistoryFilter', filter],
      events: ['EventFilter', filter],
      first: ['Int!', COMMITS_PER_PAGE],
      after: ['String', after],
    });
    const commits = page?.nodes ?? [];
    events = events.concat(commits.flatMap((commit) => commit.events.reverse()));
    if (commits.some((commit) => commit.eventCount > commit.events.length)) isWhole = false;
    if (!page?.pageInfo?.hasNextPage) return { events, isWhole };
    after = page.pageInfo.endCursor;
  }
  return { events, isWhole: false };
}

/** Removed nodes as they last were, newest first. Some may have come back since. @param {Address | null} [address] only this one */
export async function removedNodes(address) {
  const about = address ? { node: { [address.kind]: address.id } } : {};
  const { events, isWhole } = await latestEvents('NodeRemoved', `node { ${NODE} }`, about);
  /** @type {Listed[]} */
  const nodes = events.map(({ node }) => ({ ...node, removed: true }));
  return { nodes, isWhole };
}

/** A node as it is now, or else as it was when it was removed. @param {Address} address @returns {Promise<Listed | null>} */
export async function lastKnown(address) {
  const keys = [`${address.kind}:${address.id}`];
  const { nodes } = await read(`nodes(keys: $keys) { ${LISTED} }`, { keys: ['[String!]!', keys] }, null);
  return nodes[0] ?? (await removedNodes(address)).nodes[0] ?? null;
}
