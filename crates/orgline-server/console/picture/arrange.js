// Where the cards of a picture stand, and the lines between them.

import { layOut } from '../tree/layout.js';

/** @import { Row } from '../tree/rows.js' */
/** @typedef {{ width: number, height: number }} Size */
/** @typedef {{ x: number, y: number }} Point */
/** @typedef {Size & { cards: Map<Row, Point>, lines: Map<Row, string> }} Arrangement a line is the path to a row from its parent */

/** Between a parent and its children, between neighbours, and between the cards of a stack. */
const [LEVEL_GAP, SIDE_GAP, STACK_GAP] = [36, 16, 14];
/** How far a stack stands to the right of its line. */
const INDENT = 12;
/** A layout that looks more like a classic chart wins while its text is at least this share of the largest possible. */
const CLASSIC_ENOUGH = 0.85;
const HEIGHT_STEP = 1.08;

/** The tree as the chart on screen lays it out. @param {Row[]} rows @param {Size} card @param {boolean} downward @returns {Arrangement} */
export function arrangeTidily(rows, card, downward) {
  const places = layOut(rows);
  const first = Math.min(...places.values());
  /** @param {Row} row @returns {Point} */
  function pointOf(row) {
    const place = (places.get(row) ?? 0) - first;
    return downward
      ? { x: place * (card.width + SIDE_GAP), y: row.depth * (card.height + LEVEL_GAP) }
      : { x: row.depth * (card.width + LEVEL_GAP), y: place * (card.height + STACK_GAP) };
  }
  /** @param {Point} from @param {Point} to */
  const line = (from, to) =>
    downward
      ? `M${from.x + card.width / 2} ${from.y + card.height}V${to.y - LEVEL_GAP / 2}H${to.x + card.width / 2}V${to.y}`
      : `M${from.x + card.width} ${from.y + card.height / 2}H${to.x - LEVEL_GAP / 2}V${to.y + card.height / 2}H${to.x}`;
  const cards = new Map(rows.map((row) => [row, pointOf(row)]));
  const points = [...cards.values()];
  return {
    cards,
    lines: new Map(rows.flatMap((row) => (row.parent ? [[row, line(pointOf(row.parent), pointOf(row))]] : []))),
    width: Math.max(...points.map(({ x }) => x)) + card.width,
    height: Math.max(...points.map(({ y }) => y)) + card.height,
  };
}

/**
 * A row's card with all below it. `x` and `y` are measured from its parent's block.
 * @typedef {Size & Point & { cardX: number, isList: boolean, stacked: boolean }} Block
 *   `isList`: its children form one indented stack. `stacked`: its own line comes from the left.
 */

/** Sets blocks in columns of up to that height, from the point 0, 0. @param {Block[]} blocks @param {number} tallest */
function setInColumns(blocks, tallest) {
  /** @type {Block[][]} */
  const columns = [];
  let bottom = Infinity;
  for (const block of blocks) {
    const fits = bottom + STACK_GAP + block.height <= tallest;
    if (!fits) columns.push([]);
    columns.at(-1)?.push(block);
    block.y = fits ? bottom + STACK_GAP : 0;
    bottom = block.y + block.height;
  }
  const stacked = columns.length < blocks.length || (columns.length === 1 && tallest > 0);
  let left = 0;
  for (const column of columns) {
    const x = left + (stacked ? INDENT : 0);
    for (const block of column) Object.assign(block, { x, stacked });
    left = x + Math.max(...column.map(({ width }) => width)) + SIDE_GAP;
  }
  const height = Math.max(...blocks.map((block) => block.y + block.height));
  return { width: left - SIDE_GAP, height, isList: stacked && columns.length === 1 };
}

/**
 * Children stand side by side down to the depth `spread`, and below it in stacks that end within `tallest`.
 * @param {Row[]} rows @param {Size} card @param {number} spread @param {number} tallest
 */
function pack(rows, card, spread, tallest) {
  /** @type {Map<Row, Block>} */
  const blocks = new Map();
  /** @param {Row[]} siblings */
  const blocksOf = (siblings) => siblings.flatMap((row) => blocks.get(row) ?? []);
  for (const row of rows.toReversed()) {
    const block = { ...card, x: 0, y: 0, cardX: 0, isList: false, stacked: false };
    blocks.set(row, block);
    if (!row.children.length) continue;
    const children = blocksOf(row.children);
    const room = tallest - (row.depth + 1) * (card.height + LEVEL_GAP);
    const family = setInColumns(children, row.depth < spread ? 0 : room);
    const [left, top] = family.isList ? [INDENT, card.height + STACK_GAP] : [0, card.height + LEVEL_GAP];
    for (const child of children) Object.assign(child, { x: child.x + left, y: child.y + top });
    block.isList = family.isList;
    block.width = family.width + left;
    block.height = family.height + top;
    const ends = [children[0], children.at(-1)].map((child) => (child ? child.x + child.cardX : 0));
    block.cardX = family.isList ? 0 : (Math.min(...ends) + Math.max(...ends)) / 2;
  }
  const roots = blocksOf(rows.filter((row) => !row.parent));
  const { width, height } = setInColumns(roots, roots.length > 1 ? tallest : 0);
  return { width, height, blocks };
}

/** @param {Row[]} rows @param {Size} card @param {ReturnType<typeof pack>} packed @returns {Arrangement} */
function unpack(rows, card, { width, height, blocks }) {
  /** @type {Arrangement} */
  const arrangement = { width, height, cards: new Map(), lines: new Map() };
  for (const row of rows) {
    const block = /** @type {Block} */ (blocks.get(row));
    const parent = row.parent && blocks.get(row.parent);
    // Parents come first, so from here on each block is measured from the picture's corner.
    block.x += parent?.x ?? 0;
    block.y += parent?.y ?? 0;
    const x = block.x + block.cardX;
    arrangement.cards.set(row, { x, y: block.y });
    if (!parent) continue;
    const bottom = parent.y + card.height;
    const start = parent.isList
      ? `M${parent.x + INDENT} ${bottom}`
      : `M${parent.x + parent.cardX + card.width / 2} ${bottom}V${bottom + LEVEL_GAP / 2}`;
    const end = block.stacked
      ? `H${block.x - INDENT}V${block.y + card.height / 2}H${x}`
      : `H${x + card.width / 2}V${block.y}`;
    arrangement.lines.set(row, start + end);
  }
  return arrangement;
}

/**
 * Tries stacks of many heights, and takes those that let the cards be largest in a frame.
 * @param {Row[]} rows @param {Size} card @param {Size} frame the cards need not be larger than their size in this
 */
export function arrangeCompactly(rows, card, frame) {
  const trials = [];
  const oneStack = rows.length * (card.height + LEVEL_GAP);
  for (const spread of [Infinity, 2, 1, 0]) {
    let best = { spread, tallest: 0, scale: 0 };
    for (let tallest = frame.height * 0.8; ; tallest *= HEIGHT_STEP) {
      const { width, height } = pack(rows, card, spread, tallest);
      const scale = Math.min(1, frame.width / width, frame.height / height);
      if (scale > best.scale) best = { spread, tallest, scale };
      // Once the height is what limits the scale, taller stacks only make it smaller.
      if (tallest > oneStack || frame.height / tallest < best.scale * CLASSIC_ENOUGH) break;
    }
    trials.push(best);
  }
  const largest = Math.max(...trials.map(({ scale }) => scale));
  const { spread = 0, tallest = 0 } = trials.find(({ scale }) => scale >= largest * CLASSIC_ENOUGH) ?? {};
  return unpack(rows, card, pack(rows, card, spread, tallest));
}
