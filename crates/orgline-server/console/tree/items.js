// What the chart and the outline share: a row's content, and elements for only the rows that can be seen.

import { formatNumber, t } from '../app/i18n.js';
import { mayMove } from '../app/rights.js';
import { MARKS } from '../time/diff.js';
import { badge } from '../ui/controls.js';
import { fill, h, setVars, uniqueId } from '../ui/dom.js';
import { icon } from '../ui/icons.js';
import { avatar, nameOf } from '../ui/nodes.js';
import { isLive } from './rows.js';
import { UNMANAGED } from './unmanaged.js';

/** @import { Content } from '../ui/dom.js' */
/** @import { Row } from './rows.js' */

/**
 * The chart or the outline.
 * @typedef {object} Presenter
 * @property {HTMLElement} element has the role `tree`
 * @property {Content} tools
 * @property {(rows: Row[], selected: Row | undefined, anchor?: string) => void} draw the row with the key `anchor` keeps its place on screen
 * @property {(row: Row, family?: Row[]) => void} bringIn shows the row, and as many of `family` as fit
 * @property {(dx: number, dy: number) => void} scrollBy
 * @property {(key: string) => string} meaning the arrow key that `key` amounts to in a tree that grows to the right
 * @property {(row: Row) => Row[]} lane the rows that the up and down keys walk through
 */

/** @param {Row} row @returns {Content} */
function contentOf({ entry, change, remaining, branch, open, dotted }) {
  if (!entry) return [icon('plus'), h('span', {}, t('Show more ({n} left)', { n: remaining }))];
  const { node, caption, headcount, childCount } = entry;
  const { mark, note, growth } = change;
  const detail = note ?? (dotted ? t('Dotted line') : caption);
  const counted = node.__typename === 'Unit' || headcount > 0;
  return [
    h(
      'span',
      { class: 'toggle', 'aria-hidden': 'true', title: branch && (open ? t('Collapse') : t('Expand')) },
      branch && [h('b', {}, childCount ? formatNumber(childCount) : ''), icon('chevron')],
    ),
    node.id === UNMANAGED ? h('span', 'avatar', icon('people')) : avatar(node),
    h('span', 'lines grow', h('strong', { title: nameOf(node) }, nameOf(node)), detail && h('small', {}, detail)),
    mark ? badge(MARKS[mark], `mark ${mark}`) : node.disabled && badge(t('Disabled'), 'mark'),
    (counted || Boolean(growth)) &&
      h(
        'span',
        { class: 'headcount', title: t('{n} person|{n} people', { n: headcount }) },
        h('span', 'row', icon('people'), formatNumber(headcount)),
        growth
          ? h('em', growth > 0 ? 'added' : 'removed', `${growth > 0 ? '+' : '−'}${formatNumber(Math.abs(growth))}`)
          : null,
      ),
  ];
}

/**
 * Keeps one element for each row that is passed, so that it can glide to a new place.
 * @param {HTMLElement} tree @param {HTMLElement} container
 */
export function itemPool(tree, container) {
  /** @type {Map<string, { element: HTMLElement, looks: string }>} */
  let items = new Map();

  /** @param {Row} row @param {boolean} selected */
  function itemFor(row, selected) {
    const item = items.get(row.key) ?? {
      looks: '',
      element: container.appendChild(h('div', { role: 'treeitem', id: uniqueId(), 'data-key': row.key })),
    };
    const { element } = item;
    const movable = isLive(row) && !row.dotted && mayMove(row.entry.node);
    const looks = JSON.stringify([
      row.entry ?? row.remaining,
      row.change,
      row.branch,
      row.open,
      row.hue,
      row.depth,
      row.place,
      movable,
    ]);
    if (looks !== item.looks) {
      item.looks = looks;
      element.className = [
        'item',
        row.change.mark,
        !row.entry && 'more',
        (row.dotted || row.entry?.node.disabled) && 'faint',
        movable && 'movable',
      ]
        .filter(Boolean)
        .join(' ');
      element.ariaDescription = row.entry && t('{n} person|{n} people', { n: row.entry.headcount });
      element.ariaExpanded = row.branch ? String(row.open) : null;
      element.ariaLevel = String(row.depth + 1);
      element.ariaPosInSet = String(row.place + 1);
      element.ariaSetSize = String(row.parent?.children.length ?? -1);
      setVars(element, { hue: row.hue, depth: row.depth });
      fill(element, contentOf(row));
    }
    element.ariaSelected = String(selected);
    if (selected) tree.setAttribute('aria-activedescendant', element.id);
    return item;
  }

  /** @param {Row[]} rows @param {Row | undefined} selected @param {(row: Row) => { x: number, y: number }} placeOf */
  return (rows, selected, placeOf) => {
    tree.removeAttribute('aria-activedescendant');
    const next = new Map(
      [...rows, ...(selected ? [selected] : [])].map((row) => {
        const item = itemFor(row, row === selected);
        items.set(row.key, item);
        const { x, y } = placeOf(row);
        item.element.style.translate = `${x}px ${y}px`;
        return [row.key, item];
      }),
    );
    for (const [key, { element }] of items) if (!next.has(key)) element.remove();
    items = next;
  };
}

/** Runs a drawing task once before the next paint, however often it is asked for. @param {() => void} task */
export function perFrame(task) {
  let asked = false;
  return () => {
    if (asked) return;
    asked = true;
    requestAnimationFrame(() => {
      asked = false;
      task();
    });
  };
}
