// A plot with its axes. Every place in it is a percentage, so it follows the width of any screen or page by itself.

import { formatNumber } from '../app/i18n.js';
import { clamp, fill, h, svg } from '../ui/dom.js';

/** @typedef {{ x: (column: number) => string, y: (value: number) => string, columns: number }} Axes */

/**
 * @typedef {object} Drawing
 * @property {{ tick: string, reading: string }[]} columns the label under each, and its values in words
 * @property {number[]} values what the value axis must reach
 * @property {(axes: Axes) => Element[]} marks
 * @property {number} [start] the column that is read out until the user chooses another
 * @property {{ at: number, label: string }} [future] shades the columns from there on
 */

const MOST_GRID_STEPS = 5;
/** About how many characters fit side by side under a narrow plot, and under a wide one. */
const [NARROW_ROOM, WIDE_ROOM] = [42, 100];
/** A plot on paper cannot be pointed at, but more figures than this would run into each other. */
export const MOST_LABELLED = 24;

/** Whole, round numbers that enclose the values. @param {number[]} values */
function gridFor(values) {
  const [least, most] = [Math.min(...values), Math.max(...values)];
  const rough = Math.max(1, (most - least) / MOST_GRID_STEPS);
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 5].find((factor) => factor * power >= rough) ?? 10);
  const isFlat = least === most;
  const low = Math.floor(least / step) - Number(isFlat && least > 0);
  const high = Math.ceil(most / step) + Number(isFlat);
  return Array.from({ length: high - low + 1 }, (_, index) => (low + index) * step);
}

/** @param {number} share */
const percent = (share) => `${(share * 100).toFixed(3)}%`;

/** @param {string} text @param {Record<string, string>} attributes */
export function label(text, attributes) {
  const element = svg('text', attributes);
  element.append(text);
  return element;
}

/** A bar in a column, between two values. @param {Axes} axes @param {number} column @param {number} from @param {number} to @param {string} look */
export function bar({ x, y, columns }, column, from, to, look) {
  // A few columns get slim bars, not slabs.
  const width = Math.min(0.64, columns * 0.08);
  const [top, bottom] = [y(Math.max(from, to)), y(Math.min(from, to))];
  const height = `${parseFloat(bottom) - parseFloat(top)}%`;
  return svg('rect', {
    class: `bar ${look}`,
    x: x(column + (1 - width) / 2),
    width: x(width),
    y: top,
    height,
    rx: '2',
  });
}

/** Every so many labels, so that they never touch. The style sheet chooses between two sets. @param {string[]} ticks @param {Axes} axes */
function columnLabels(ticks, { x }) {
  // A Chinese character is about as wide as two digits.
  const widest = Math.max(...ticks.map((tick) => tick.replace(/\p{Script=Han}/gu, '00').length));
  /** @param {number} room */
  const stride = (room) => Math.ceil(((widest + 1.5) * ticks.length) / room);
  return Object.entries({ narrow: stride(NARROW_ROOM), wide: stride(WIDE_ROOM) }).flatMap(([set, every]) =>
    ticks.flatMap((tick, column) =>
      column % every ? [] : [label(tick, { class: set, x: x(column + 0.5), y: '100%', dy: '26' })],
    ),
  );
}

/** @param {NonNullable<Drawing['future']>} future @param {Axes} axes */
const shading = ({ at, label: text }, { x, columns }) => [
  svg('rect', { class: 'future', x: x(at), width: x(columns - at), height: '100%' }),
  label(text, { class: 'future-label', x: '100%', dy: '-19' }),
];

/** @param {string} name says what it shows */
export function plot(name) {
  /** @type {Drawing['columns']} */
  let columns = [];
  const cursor = svg('rect', { class: 'cursor', height: '100%' });
  const canvas = svg('svg', { 'aria-hidden': 'true' });
  const reading = h('p', { class: 'reading screen-only', 'aria-hidden': 'true' });
  // An unseen slider gives the keyboard its arrows, and a screen reader the values.
  /** @type {HTMLInputElement} */
  const slider = h('input', { type: 'range', min: 0, 'aria-label': name, oninput: () => choose(slider.valueAsNumber) });
  const area = h('div', { class: 'area', onpointerdown: point, onpointermove: point }, canvas, slider);

  /** @param {number} column */
  function choose(column) {
    const text = columns[column]?.reading ?? '';
    slider.valueAsNumber = column;
    slider.ariaValueText = text;
    fill(reading, text);
    cursor.setAttribute('x', percent(column / columns.length));
    cursor.setAttribute('width', percent(1 / columns.length));
  }

  /** @param {PointerEvent} event */
  function point(event) {
    const box = area.getBoundingClientRect();
    choose(clamp(Math.floor(((event.x - box.left) / box.width) * columns.length), 0, columns.length - 1));
  }

  const element = h('figure', 'plot', reading, area);

  /** Draws it anew, and keeps the user's place while the columns stay. @param {Drawing} drawing */
  return (drawing) => {
    const [before, ticks] = [columns, drawing.columns].map((list) => list.map(({ tick }) => tick));
    const chosen = String(before) === String(ticks) ? slider.valueAsNumber : (drawing.start ?? 0);
    columns = drawing.columns;
    const grid = gridFor(drawing.values);
    const [low = 0, high = 1] = [grid[0], grid.at(-1)];
    /** @type {Axes} */
    const axes = {
      x: (column) => percent(column / columns.length),
      y: (value) => percent((high - value) / (high - low)),
      columns: columns.length,
    };
    const rules = grid.map((value) => {
      const y = axes.y(value);
      return [
        svg('line', { class: value ? 'rule' : 'rule zero', x2: '100%', y1: y, y2: y }),
        label(formatNumber(Math.abs(value)), { class: 'level', y, dx: '-8', dy: '4' }),
      ];
    });
    const future = drawing.future && shading(drawing.future, axes);
    fill(canvas, future, cursor, rules, columnLabels(ticks ?? [], axes), drawing.marks(axes));
    element.style.setProperty('--digits', String(formatNumber(Math.max(high, -low)).length));
    slider.max = String(columns.length - 1);
    choose(chosen);
    return element;
  };
}
