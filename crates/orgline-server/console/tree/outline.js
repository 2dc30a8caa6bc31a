import { t } from '../app/i18n.js';
import { h } from '../ui/dom.js';
import { itemPool, perFrame } from './items.js';

/** @import { Presenter } from './items.js' */
/** @import { Row } from './rows.js' */

/** A line's height, which tree.css repeats. */
const LINE = 40;
const SPARE_LINES = 10;

/** The tree as an indented list. Only the lines near the window have elements. @returns {Presenter} */
export function outline() {
  /** @type {Row[]} */
  let rows = [];
  /** @type {Row | undefined} */
  let selected;
  const repaint = perFrame(paint);
  const sheet = h('div', 'sheet');
  const element = h(
    'div',
    { class: 'outline', role: 'tree', tabindex: 0, 'aria-label': t('Outline'), onscroll: repaint },
    sheet,
  );
  const showItems = itemPool(element, sheet);
  new ResizeObserver(repaint).observe(element);

  function paint() {
    const first = Math.max(0, Math.floor(element.scrollTop / LINE) - SPARE_LINES);
    const last = Math.ceil((element.scrollTop + element.clientHeight) / LINE) + SPARE_LINES;
    showItems(rows.slice(first, last), selected, (row) => ({
      x: 0,
      y: rows.indexOf(row, row === selected ? 0 : first) * LINE,
    }));
  }

  return {
    element,
    tools: null,
    draw(next, selection) {
      [rows, selected] = [next, selection];
      sheet.style.height = `${rows.length * LINE}px`;
      paint();
    },
    bringIn(row, family = []) {
      const top = rows.indexOf(row) * LINE;
      element.scrollTop = Math.min(
        top,
        Math.max(element.scrollTop, top + (family.length + 2) * LINE - element.clientHeight),
      );
    },
    scrollBy: (_, dy) => element.scrollBy(0, dy),
    meaning: (key) => key,
    lane: () => rows,
  };
}
