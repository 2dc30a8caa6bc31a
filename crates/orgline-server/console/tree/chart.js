import { t } from '../app/i18n.js';
import { button } from '../ui/controls.js';
import { fill, h, svg } from '../ui/dom.js';
import { itemPool, perFrame } from './items.js';
import { layOut } from './layout.js';
import { viewport } from './viewport.js';

/** @import { Presenter } from './items.js' */
/** @import { Row } from './rows.js' */
/** @import { Area } from './viewport.js' */
/** @typedef {{ x: number, y: number }} Point */

/** On a phone the cards are narrow enough for a parent and its children to stand side by side. */
const COMPACT = innerWidth < 600;
const [WIDTH, HEIGHT, STRIDE, MARGIN] = COMPACT ? [184, 54, 56, 22] : [264, 54, 72, 28];
/** How far a branch's button overhangs its card. */
const TOGGLE = 12;
const ZOOM_STEP = 1.25;
/** A first look never shrinks the cards below this. */
const READABLE = 0.8;
const DIRECTION = 'orgline.chart';
/** @type {Record<string, string>} */
const TURNED_KEYS = { ArrowDown: 'ArrowRight', ArrowUp: 'ArrowLeft', ArrowRight: 'ArrowDown', ArrowLeft: 'ArrowUp' };

/** @param {Point[]} cards @returns {Area} */
const around = (cards) =>
  cards.reduce(
    (area, { x, y }) => ({
      left: Math.min(area.left, x - MARGIN),
      right: Math.max(area.right, x + WIDTH + TOGGLE + MARGIN),
      top: Math.min(area.top, y - MARGIN),
      bottom: Math.max(area.bottom, y + HEIGHT + MARGIN),
    }),
    { left: Infinity, right: -Infinity, top: Infinity, bottom: -Infinity },
  );

/** @param {Area} a @param {Area} b */
const overlap = (a, b) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;

/** A line with rounded corners from a parent's card to its child's. @param {Point} from @param {Point} to @param {boolean} downward */
function connector(from, to, downward) {
  /** @param {number} along @param {number} across */
  const at = (along, across) => (downward ? `${across} ${along}` : `${along} ${across}`);
  const [start, end, a, b] = downward
    ? [from.y + HEIGHT, to.y, from.x + WIDTH / 2, to.x + WIDTH / 2]
    : [from.x + WIDTH, to.x, from.y + HEIGHT / 2, to.y + HEIGHT / 2];
  const middle = end - STRIDE / 3;
  const radius = Math.min(10, Math.abs(b - a) / 2);
  const turn = Math.sign(b - a) * radius;
  return (
    `M${at(start, a)}L${at(middle - radius, a)}Q${at(middle, a)} ${at(middle, a + turn)}` +
    `L${at(middle, b - turn)}Q${at(middle, b)} ${at(middle + radius, b)}L${at(end, b)}`
  );
}

/** The org chart. Only the cards and lines near the frame have elements. @returns {Presenter} */
export function chart() {
  let downward = localStorage.getItem(DIRECTION) === 'down';
  /** @type {Row[]} */
  let rows = [];
  /** @type {Row | undefined} */
  let selected;
  /** @type {Map<string, Point>} */
  let points = new Map();
  /** @type {Map<string, Element>} */
  let lines = new Map();
  let fitted = false;

  const wires = svg('svg', { class: 'wires', 'aria-hidden': 'true' });
  const plane = h(
    'div',
    { class: COMPACT ? 'plane compact' : 'plane', vars: { width: `${WIDTH}px`, height: `${HEIGHT}px` } },
    wires,
  );
  const element = h('div', { class: 'chart', role: 'tree', tabindex: 0, 'aria-label': t('Chart'), onkeydown }, plane);
  const showItems = itemPool(element, plane);
  const repaint = perFrame(paint);
  const camera = viewport(element, plane, repaint);
  const percent = h('output', { 'aria-label': t('Zoom') });
  new ResizeObserver(repaint).observe(element);

  /** @param {Row} row */
  const pointOf = (row) => points.get(row.key) ?? { x: 0, y: 0 };

  function paint() {
    const { left, top, right, bottom } = camera.visible();
    const near = { left: left - WIDTH, top: top - WIDTH, right: right + WIDTH, bottom: bottom + WIDTH };
    /** @param {Row} row */
    const seen = (row) => overlap(near, around([pointOf(row)]));
    showItems(rows.filter(seen), selected, pointOf);
    // The lines to a family's first and last child draw the whole of its spine.
    const wired = rows.filter(
      (row) =>
        row.parent &&
        (seen(row) ||
          ((row.place === 0 || row === row.parent.children.at(-1)) &&
            overlap(near, around([pointOf(row), pointOf(row.parent)])))),
    );
    const next = new Map(
      wired.map((row) => {
        const line = lines.get(row.key) ?? svg('path', {});
        line.setAttribute('d', connector(pointOf(row.parent ?? row), pointOf(row), downward));
        line.setAttribute('class', row.dotted ? 'dotted' : (row.change.mark ?? ''));
        // Siblings share a spine, on which a coloured line must lie on top.
        if (!line.isConnected || (row.change.mark && line.nextSibling))
          wires[row.change.mark ? 'append' : 'prepend'](line);
        return [row.key, line];
      }),
    );
    for (const [key, line] of lines) if (!next.has(key)) line.remove();
    lines = next;
    fill(percent, `${Math.round(camera.scale() * 100)}%`);
  }

  /** @param {string} [anchor] */
  function arrange(anchor) {
    const [along, across] = downward ? [HEIGHT + STRIDE, WIDTH + 16] : [WIDTH + STRIDE, HEIGHT + 10];
    const before = points;
    const placed = [...layOut(rows)].map(([row, place]) => {
      const [main, cross] = [row.depth * along, Math.round(place * across)];
      return /** @type {const} */ ([row.key, downward ? { x: cross, y: main } : { x: main, y: cross }]);
    });
    points = new Map(placed);
    const [was, is] = [before.get(anchor ?? ''), points.get(anchor ?? '')];
    if (was && is)
      points = new Map(placed.map(([key, { x, y }]) => [key, { x: x + was.x - is.x, y: y + was.y - is.y }]));
    element.classList.toggle('downward', downward);
  }

  /** @param {number} [smallest] @param {boolean} [glide] */
  function fit(smallest, glide) {
    if (!rows[0]) return;
    camera.fit(around([...points.values()]), around([pointOf(selected ?? rows[0])]), smallest, glide);
  }

  function turn() {
    downward = !downward;
    localStorage.setItem(DIRECTION, downward ? 'down' : 'right');
    arrange();
    fit(READABLE);
  }

  /** @param {KeyboardEvent} event */
  function onkeydown(event) {
    if (event.ctrlKey || event.metaKey) return;
    if (event.key === '+' || event.key === '=') camera.zoomBy(ZOOM_STEP);
    if (event.key === '-') camera.zoomBy(1 / ZOOM_STEP);
    if (event.key === '0') fit();
  }

  return {
    element,
    tools: h(
      'div',
      'zoom',
      button(t('Zoom out'), () => camera.zoomBy(1 / ZOOM_STEP), { icon: 'minus', look: 'icon' }),
      percent,
      button(t('Zoom in'), () => camera.zoomBy(ZOOM_STEP), { icon: 'plus', look: 'icon' }),
      button(t('Fit to the window'), () => fit(), { icon: 'fit', look: 'icon' }),
      button(t('Turn the chart'), turn, { icon: 'chart', look: 'icon' }),
    ),
    draw(next, selection, anchor) {
      const changed = next !== rows;
      [rows, selected] = [next, selection];
      if (changed) arrange(anchor ?? selected?.key ?? rows[0]?.key);
      if (!fitted) fit(READABLE, false);
      fitted = rows.length > 0;
      paint();
    },
    bringIn(row, family = []) {
      camera.bringIn(around([row, ...family].map(pointOf)));
      camera.bringIn(around([pointOf(row)]));
    },
    scrollBy: (dx, dy) => camera.panBy(-dx, -dy),
    meaning: (key) => (downward && TURNED_KEYS[key]) || key,
    lane: (row) => rows.filter(({ depth }) => depth === row.depth),
  };
}
