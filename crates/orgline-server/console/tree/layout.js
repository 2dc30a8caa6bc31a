/** @import { Row } from './rows.js' */

/** The extra room between cousins, so that families read as groups. */
const FAMILY_GAP = 0.25;
/** A parent of more children than this stands near the first of them, so that their list is read from its start. */
const LONG_FAMILY = 12;
const LONG_FAMILY_PLACE = 3;

/**
 * A tidy tree: each parent is centred on its children, and branches stand as close as their outlines allow.
 * @param {Row[]} rows depth first
 * @returns {Map<Row, number>} each row's place across the tree, in cards
 */
export function layOut(rows) {
  /** The first and last place that a branch takes at each depth, from its own root. @type {Map<Row, [number, number][]>} */
  const outlines = new Map();
  /** @type {Map<Row, number>} */
  const places = new Map();

  /** Packs siblings around their parent at 0, and gives their joint outline. @param {Row[]} siblings */
  function pack(siblings) {
    /** @type {[number, number][]} */
    const joint = [];
    let last = 0;
    for (const sibling of siblings) {
      const outline = outlines.get(sibling) ?? [];
      const needs = outline.map(
        ([first], depth) => (joint[depth]?.[1] ?? -Infinity) + 1 + (depth && FAMILY_GAP) - first,
      );
      last = Math.max(0, ...needs);
      places.set(sibling, last);
      outline.forEach(([first, end], depth) => (joint[depth] = [joint[depth]?.[0] ?? first + last, end + last]));
    }
    const parent = siblings.length > LONG_FAMILY ? LONG_FAMILY_PLACE : last / 2;
    for (const sibling of siblings) places.set(sibling, (places.get(sibling) ?? 0) - parent);
    return joint.map(([first, end]) => /** @type {[number, number]} */ ([first - parent, end - parent]));
  }

  for (const row of rows.toReversed()) outlines.set(row, [[0, 0], ...pack(row.children)]);
  pack(rows.filter((row) => !row.parent));
  for (const row of rows) if (row.parent) places.set(row, (places.get(row) ?? 0) + (places.get(row.parent) ?? 0));
  return places;
}
