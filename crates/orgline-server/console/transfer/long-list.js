import { fill, h } from '../ui/dom.js';
import { showMore } from '../ui/region.js';

/** @import { Content } from '../ui/dom.js' */

/**
 * A box for a list that can run to thousands, so it draws more only on request.
 * @template T
 * @param {string} label @param {T[]} items @param {(shown: T[]) => Content} render
 */
export function longList(label, items, render) {
  const element = h('section', { class: 'long-list', 'aria-label': label, tabindex: 0 });
  /** @param {number} count */
  function show(count) {
    fill(
      element,
      render(items.slice(0, count)),
      showMore(items.length - count, () => show(count * 4)),
    );
  }
  show(50);
  return element;
}

/** The same, with a line for each item. @template T @param {string} label @param {T[]} items @param {(item: T) => Content} line */
export function lineList(label, items, line) {
  return longList(label, items, (shown) =>
    h(
      'ul',
      'events',
      shown.map((item) => h('li', {}, line(item))),
    ),
  );
}
