// A whole picture: its title, the chart, and the key to its signs.

import { t } from '../app/i18n.js';
import { MARKS } from '../time/diff.js';
import { wordsOf } from '../tree/whole.js';
import { arrangeCompactly, arrangeTidily } from './arrange.js';
import { cardShapes, cardSize, headcountSign, NAME } from './cards.js';
import { INK, MUTED, PAPER, TONES, WIRE } from './colours.js';
import { cleaned, fitted, widthOf } from './shapes.js';

/** @import { Row } from '../tree/rows.js' */
/** @import { Picture, Shape } from './shapes.js' */

/** A slide of 16:9 in pixels, as slide programs measure it, and its width in points. */
const SLIDE = { width: 1280, height: 720, points: 960 };
/** The margins around the chart, of which the top one holds the title and the bottom one the key. */
const [SIDE, TOP, BOTTOM] = [36, 104, 52];
const FRAME = { width: SLIDE.width - 2 * SIDE, height: SLIDE.height - TOP - BOTTOM };
/** A few cards grow to fill the slide, but no more than this. */
const MOST_ZOOM = 1.4;
const NARROWEST = 800;

/** How large the names are when the picture fills a slide, in points. @param {Picture} picture */
export const pointsOnSlide = ({ width, height }) =>
  (NAME.size * SLIDE.points) / Math.max(width, (height * SLIDE.width) / SLIDE.height);

/** Explains only the signs that these rows use. @param {Row[]} rows @param {number} baseline @param {number} unit */
function keyShapes(rows, baseline, unit) {
  const font = { size: 13 * unit };
  const words = rows.map(wordsOf);
  /** @type {Shape[]} */
  const shapes = [];
  let x = SIDE * unit;
  /** @param {string} text @param {Shape} [sign] */
  function add(text, sign) {
    if (sign) shapes.push(sign);
    x += sign ? 18 * unit : 0;
    shapes.push({ kind: 'text', text, x, y: baseline, ...font, fill: MUTED });
    x += widthOf(text, font) + 20 * unit;
  }
  const square = { y: baseline - 11 * unit, width: 12 * unit, height: 12 * unit, radius: 3 * unit };
  for (const mark of /** @type {(keyof typeof MARKS)[]} */ (Object.keys(MARKS))) {
    if (rows.some(({ change }) => change.mark === mark))
      add(MARKS[mark], { kind: 'box', x, ...square, fill: TONES[mark].ink });
  }
  const byUnits = rows[0]?.entry?.node.__typename === 'Unit';
  if (words.some(({ headcount }) => headcount !== undefined))
    add(byUnits ? t('Headcount') : t('All reports'), headcountSign(x, baseline, unit));
  if (words.some(({ folded }) => folded))
    add(byUnits ? t('+n: units below, not shown') : t('+n: direct reports, not shown'));
  return shapes;
}

/** @param {Map<Row, string>} lines @param {number} x @param {number} y @returns {Shape[]} */
function lineShapes(lines, x, y) {
  // Siblings share a stretch of line, on which a coloured one must lie on top.
  const ordered = [...lines].sort(([a], [b]) => Number(Boolean(a.change.mark)) - Number(Boolean(b.change.mark)));
  return ordered.map(([{ change, dotted }, d]) => {
    const stroke = change.mark ? TONES[change.mark].ink : WIRE;
    return { kind: 'path', d, x, y, stroke, dashed: dotted || change.mark === 'removed' };
  });
}

/**
 * @param {Row[]} rows at least one
 * @param {{ layout: string, title: string, caption: string }} choices the layout is `slide`, `down` or `right`
 * @returns {Picture}
 */
export function compose(rows, { layout, title, caption }) {
  const card = cardSize(rows);
  const isSlide = layout === 'slide';
  const chart = isSlide ? arrangeCompactly(rows, card, FRAME) : arrangeTidily(rows, card, layout === 'down');
  // The cards keep their size, and the slide around them grows or shrinks by this much.
  const unit = isSlide ? Math.max(1 / MOST_ZOOM, chart.width / FRAME.width, chart.height / FRAME.height) : 1;
  const width = isSlide ? SLIDE.width * unit : Math.max(NARROWEST, chart.width + 2 * SIDE);
  const height = isSlide ? SLIDE.height * unit : TOP + chart.height + BOTTOM;
  const left = (width - chart.width) / 2;
  const top = TOP * unit + (height - (TOP + BOTTOM) * unit - chart.height) / 3;

  /** @param {string} text @param {number} baseline @param {import('./shapes.js').Font} font @param {string} fill @returns {Shape} */
  function headline(text, baseline, { size, bold }, fill) {
    const font = { size: size * unit, bold };
    const shown = fitted(text, font, width - 2 * SIDE * unit);
    return { kind: 'text', text: shown, x: SIDE * unit, y: baseline * unit, ...font, fill };
  }

  return {
    title: cleaned(title || caption),
    width,
    height,
    zoom: 1 / unit,
    groups: [
      [{ kind: 'box', x: 0, y: 0, width, height, radius: 0, fill: PAPER }],
      [headline(title, 52, { size: 28, bold: true }, INK), headline(caption, 78, { size: 16 }, MUTED)],
      lineShapes(chart.lines, left, top),
      ...[...chart.cards].map(([row, { x, y }]) => cardShapes(row, { x: left + x, y: top + y }, card)),
      keyShapes(rows, height - 20 * unit, unit),
    ],
  };
}
