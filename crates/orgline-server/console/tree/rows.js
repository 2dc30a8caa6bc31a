import { hueAt } from '../ui/nodes.js';
import { TOP } from './load.js';
import { UNMANAGED } from './unmanaged.js';

/** @import { Page } from '../api/types.js' */
/** @import { Change } from './comparison.js' */
/** @import { Entry } from './sources.js' */

/**
 * One card of the chart, or one line of the outline.
 * @typedef {object} Row
 * @property {string} key unique among the rows
 * @property {string} id the node's; for a "show more" row, that of its parent
 * @property {Entry | null} entry null for a "show more" row
 * @property {number} remaining children that a "show more" row stands for
 * @property {Change} change
 * @property {boolean} dotted a dotted-line report, whose own branch hangs under their line manager
 * @property {boolean} branch
 * @property {boolean} open
 * @property {number} depth
 * @property {number} hue shared by a top branch and all below it
 * @property {number} place among its siblings
 * @property {Row | null} parent
 * @property {Row[]} children
 */

/**
 * The rows on show, depth first.
 * @param {{ open: Map<string, number>, pages: Map<string, Page<Entry>>, changes: Map<string, Change>, gone: Map<string, Entry[]> }} tree
 */
export function rowsOf({ open, pages, changes, gone }) {
  /** @param {Row | null} parent @returns {Row[]} */
  function childrenOf(parent) {
    const id = parent?.id ?? TOP;
    const { nodes = [], totalCount = 0 } = pages.get(id) ?? {};
    const remaining = totalCount - nodes.length;
    const depth = parent ? parent.depth + 1 : 0;
    const entries = [...nodes, ...(gone.get(id) ?? []), ...(remaining > 0 ? [null] : [])];
    return entries.map((entry, place) => {
      const hue = parent && (depth > 1 || hasManyTops) ? parent.hue : hueAt(place + depth);
      const row = {
        entry,
        remaining,
        depth,
        hue,
        place,
        parent,
        children: [],
        change: {},
        dotted: false,
        branch: false,
        open: false,
      };
      if (!entry) return { ...row, key: `more ${id}`, id };
      const { node } = entry;
      if (place >= nodes.length) {
        // An id can be given again after a removal, so the open state of the living node is not this row's.
        const branch = gone.has(node.id) && !changes.has(node.id);
        return {
          ...row,
          key: `gone ${node.id}`,
          id: node.id,
          change: { mark: 'removed' },
          branch,
          open: branch && open.has(node.id),
        };
      }
      if (parent && (entry.parent?.id ?? UNMANAGED) !== id)
        return { ...row, key: JSON.stringify([id, node.id]), id: node.id, dotted: true };
      const branch = entry.childCount > 0 || entry.dottedBelow || gone.has(node.id);
      return {
        ...row,
        key: node.key,
        id: node.id,
        change: changes.get(node.id) ?? {},
        branch,
        open: branch && open.has(node.id),
      };
    });
  }

  const roots = childrenOf(null);
  const hasManyTops = roots.filter(({ id }) => id !== UNMANAGED).length > 1;
  /** @type {Map<string, Row>} */
  const rows = new Map();
  for (let pending = roots.toReversed(), row; (row = pending.pop());) {
    // Branches read a moment apart can both hold a node that has just moved.
    const repeated = rows.has(row.key);
    if (repeated) row.key = `again ${rows.size}`;
    rows.set(row.key, row);
    if (row.open && !repeated) row.children = childrenOf(row);
    for (const child of row.children.toReversed()) pending.push(child);
  }
  return [...rows.values()];
}

/** Whether the row is a node that exists at the moment on show. @param {Row} row @returns {row is Row & { entry: Entry }} */
export const isLive = (row) => row.entry !== null && row.id !== UNMANAGED && row.change.mark !== 'removed';
