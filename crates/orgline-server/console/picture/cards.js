// The shapes of one card, and of the signs that the key repeats.

import { formatNumber } from '../app/i18n.js';
import { wordsOf } from '../tree/whole.js';
import { clamp } from '../ui/dom.js';
import { iconPath } from '../ui/icons.js';
import { colourOf, EDGE, INK, MUTED, PAPER, TONES } from './colours.js';
import { cleaned, fitted, widthOf } from './shapes.js';

/** @import { Row } from '../tree/rows.js' */
/** @import { Point, Size } from './arrange.js' */
/** @import { Shape } from './shapes.js' */

export const NAME = { size: 15, bold: true };
const DETAIL = { size: 12.5 };
const TAG = { size: 10, bold: true };
const [NARROWEST, WIDEST, HEIGHT] = [130, 250, 50];
/** Inside a card: to the left of its text, to the right, and for the sign of the headcount. */
const [LEFT, RIGHT, SIGN] = [16, 10, 16];
/** Room for a font that runs wider on the reader's machine. */
const SLACK = 4;

/** @param {ReturnType<typeof wordsOf>} words */
const countOf = ({ headcount, growth }) =>
  headcount === undefined ? '' : `${formatNumber(headcount)} ${growth}`.trim();

/** @param {string} count */
const roomFor = (count) => (count ? widthOf(count, DETAIL) + SIGN + 6 : 0);

/** All cards are as wide as the longest text needs, within bounds. @param {Row[]} rows @returns {Size} */
export function cardSize(rows) {
  const needs = rows.map(wordsOf).map((words) => {
    const secondLine = widthOf(cleaned(words.detail), DETAIL) + roomFor(countOf(words));
    return Math.max(widthOf(cleaned(words.name), NAME), secondLine);
  });
  return { width: clamp(Math.ceil(Math.max(...needs)) + LEFT + RIGHT + SLACK, NARROWEST, WIDEST), height: HEIGHT };
}

/** @param {number} x @param {number} baseline @param {number} [scale] @returns {Shape} */
export function headcountSign(x, baseline, scale = 1) {
  return { kind: 'path', d: iconPath('people'), x, y: baseline - 11 * scale, scale: 0.65 * scale, stroke: MUTED };
}

/** A label on a card's edge. @param {string} text @param {number} right @param {number} edge @param {string} [tone] @returns {Shape[]} */
function tag(text, right, edge, tone) {
  const width = widthOf(text, TAG) + 12;
  const paint = { fill: tone ?? PAPER, stroke: tone ?? EDGE };
  return [
    { kind: 'box', x: right - width, y: edge - 6.5, width, height: 13, radius: 6.5, ...paint },
    { kind: 'text', text, x: right - width / 2, y: edge + 3.5, ...TAG, fill: tone ? PAPER : MUTED, align: 'middle' },
  ];
}

/** @param {Row} row @param {Point} corner @param {Size} size @returns {Shape[]} */
export function cardShapes(row, { x, y }, size) {
  const words = wordsOf(row);
  const { mark } = row.change;
  const tone = mark && TONES[mark];
  const dashed = !row.entry || row.dotted || row.entry.node.disabled || mark === 'removed';
  const [left, right] = [x + LEFT, x + size.width - RIGHT];
  const count = countOf(words);
  const name = fitted(words.name, NAME, right - left - SLACK);
  const detail = fitted(words.detail, DETAIL, right - left - SLACK - roomFor(count));
  const [first, second] = [y + (detail || count ? 22 : 30), y + 39];
  const countInk = row.change.growth ? TONES[row.change.growth > 0 ? 'added' : 'removed'].ink : MUTED;
  /** @type {Shape[]} */
  const shapes = [
    { kind: 'box', x, y, ...size, radius: 8, fill: tone?.wash ?? PAPER, stroke: tone?.ink ?? EDGE, dashed },
    { kind: 'box', x: x + 6, y: y + 9, width: 4, height: size.height - 18, radius: 2, fill: colourOf(row.hue) },
    { kind: 'text', text: name, x: left, y: first, ...NAME, fill: dashed ? MUTED : INK },
  ];
  if (mark === 'removed')
    shapes.push({ kind: 'path', d: `M${left} ${first - 5}h${widthOf(name, NAME)}`, stroke: MUTED });
  if (detail) shapes.push({ kind: 'text', text: detail, x: left, y: second, ...DETAIL, fill: tone?.ink ?? MUTED });
  if (count) {
    shapes.push(headcountSign(right - widthOf(count, DETAIL) - SIGN, second));
    shapes.push({ kind: 'text', text: count, x: right, y: second, ...DETAIL, fill: countInk, align: 'end' });
  }
  // The two tags stand apart, so that those of stacked cards do not meet.
  if (words.status) shapes.push(...tag(words.status, right, y, tone?.ink ?? MUTED));
  if (words.folded) shapes.push(...tag(`+${formatNumber(words.folded)}`, x + size.width / 2 + 12, y + size.height));
  return shapes;
}
