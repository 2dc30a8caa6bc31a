// The tree for a picture or a print, which have no "Show more" to press.

import { formatNumber, t } from '../app/i18n.js';
import { MARKS } from '../time/diff.js';
import { nameOf } from '../ui/nodes.js';

/** @import { Model } from './model.js' */
/** @import { Row } from './rows.js' */

/**
 * @typedef {object} Extent
 * @property {string} [start] the key of the row to begin with; all roots when omitted
 * @property {number} [levels] how many to open; those that are open on screen when omitted
 */

/** Copies of the rows in an extent, as a tree of their own. @param {Row[]} rows @param {Extent} extent */
function cutOut(rows, { start, levels = Infinity }) {
  /** @type {Map<Row | null, Row>} */
  const copies = new Map();
  for (const row of rows) {
    const parent = copies.get(row.parent) ?? null;
    const isTop = start === undefined ? !row.parent : row.key === start;
    if (!isTop && !parent?.open) continue;
    const depth = parent ? parent.depth + 1 : 0;
    const copy = { ...row, parent, depth, children: [], open: row.open && depth + 1 < levels };
    parent?.children.push(copy);
    copies.set(row, copy);
  }
  return [...copies.values()];
}

/** How many rows there are, with those that "Show more" stands for. @param {Row[]} rows */
export const fullCount = (rows) => rows.reduce((count, row) => count + (row.entry ? 1 : row.remaining), 0);

/**
 * Reads every row of an extent. What is on screen stays as it is.
 * @param {Model} shown @param {Extent} extent @param {number} most
 * @returns {Promise<Row[] | null>} null when there are more than `most`
 */
export async function readWhole(shown, extent, most) {
  const model = shown.copy();
  await model.reload();
  /** @param {Row} row */
  const belongsOpen = (row) => (extent.levels ? row.depth + 1 < extent.levels : row.key === extent.start);
  /** Each branch is asked for once, so this ends even while others write. @type {Set<string>} */
  const asked = new Set();
  for (;;) {
    const rows = cutOut(model.rows(), extent);
    const closed = rows.filter((row) => row.branch && !row.open && belongsOpen(row));
    const hidden = closed.reduce((count, row) => count + (row.entry?.childCount ?? 0), 0);
    if (fullCount(rows) + hidden > most) return null;
    const wanted = [...closed, ...rows.filter((row) => !row.entry)].filter(({ id }) => !asked.has(id));
    if (!wanted.length) return rows;
    for (const { id } of wanted) {
      asked.add(id);
      model.expandTo(id, most);
    }
    await model.fetchMissing();
  }
}

/** What a row says where nothing can be pressed. @param {Row} row */
export function wordsOf({ entry, change, remaining, dotted, open }) {
  if (!entry) return { name: t('{n} more not shown', { n: remaining }), detail: '', status: '', growth: '', folded: 0 };
  const { node, caption, headcount, childCount } = entry;
  const { mark, note, growth } = change;
  return {
    name: nameOf(node),
    detail: note ?? (dotted ? t('Dotted line') : caption),
    status: mark ? MARKS[mark] : node.disabled ? t('Disabled') : '',
    headcount: node.__typename === 'Unit' || headcount > 0 || growth ? headcount : undefined,
    growth: growth ? `${growth > 0 ? '+' : '−'}${formatNumber(Math.abs(growth))}` : '',
    /** The children of a closed branch. */
    folded: open || dotted ? 0 : childCount,
  };
}
