import { addressOf, read } from '../api/directory.js';
import { removedNodes } from '../api/past.js';
import { nameOf } from './nodes.js';

/** @import { Listed, NodeType } from '../api/types.js' */

const MOST_REMOVED = 5;
/** How many matches are checked for having come back. */
const MOST_CHECKED = 100;

/** Finds nodes that are gone, by a part of their name or by their id. @param {NodeType[]} types */
export function removedFinder(types) {
  /** @type {ReturnType<typeof removedNodes> | null} */
  let removed = null;

  /** A whole id also finds a node that went too long ago to be among the latest. @param {string} id */
  async function withId(id) {
    const found = await Promise.all(types.map((type) => removedNodes(addressOf(`${type.toLowerCase()}:${id}`))));
    return found.flatMap(({ nodes }) => nodes);
  }

  /** @param {string} text */
  async function find(text) {
    const sought = text.toLowerCase();
    /** @param {Listed} node */
    const fits = (node) =>
      types.some((type) => type === node.__typename.toUpperCase()) &&
      [nameOf(node), node.name, node.id].some((name) => name.toLowerCase().includes(sought));
    const latest = await (removed ??= removedNodes());
    const candidates = latest.isWhole ? latest.nodes : [...(await withId(text)), ...latest.nodes];
    const matches = candidates.filter(fits).slice(0, MOST_CHECKED);
    const distinct = matches.filter((node, index) => matches.findIndex(({ key }) => key === node.key) === index);
    const keys = distinct.map(({ key }) => key);
    const { nodes } = await read('nodes(keys: $keys) { key }', { keys: ['[String!]!', keys] }, null);
    return distinct.filter((_, index) => !nodes[index]).slice(0, MOST_REMOVED);
  }
  return { find, forget: () => (removed = null) };
}
