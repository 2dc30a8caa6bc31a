// Clicks and keys on a tree, after the ARIA tree pattern.

import { mayMove } from '../app/rights.js';
import { go } from '../app/router.js';
import { actionsFor, moveOnto } from '../edit/actions.js';
import { placeBeside, shift } from '../edit/reorder.js';
import { within } from '../ui/dom.js';
import { openMenu } from '../ui/menu.js';
import { nodeHref } from '../ui/nodes.js';
import { attempt } from '../ui/toast.js';
import { dragToMove } from './drag.js';
import { isLive } from './rows.js';

/** @import { Presenter } from './items.js' */
/** @import { Row } from './rows.js' */

const PAGE_ROWS = 10;

/**
 * @param {Presenter} presenter
 * @param {object} tree
 * @param {() => Row[]} tree.rows
 * @param {() => Row | undefined} tree.selected
 * @param {(row: Row | undefined) => void} tree.select
 * @param {(row: Row) => void} tree.toggle
 * @param {(id: string) => unknown} tree.expand opens a branch at the next reading
 */
export function interact(presenter, { rows, selected, select, toggle, expand }) {
  const { element } = presenter;
  /** @param {Element | null} item */
  const rowAt = (item) => rows().find(({ key }) => key === item?.getAttribute('data-key'));
  /** @param {Row} row */
  const actions = (row) => (isLive(row) ? actionsFor(row.entry.node) : []);
  /** @param {Row} row */
  const enter = (row) => (isLive(row) ? go(nodeHref(row.entry.node)) : toggle(row));

  element.addEventListener('click', (event) => {
    const row = rowAt(within(event, '.item'));
    if (row && (!row.entry || (row.branch && within(event, '.toggle')))) toggle(row);
    else select(row);
  });

  element.addEventListener('dblclick', (event) => {
    const row = rowAt(within(event, '.item'));
    if (row?.branch && !within(event, '.toggle')) toggle(row);
  });

  element.addEventListener('contextmenu', (event) => {
    const item = within(event, '.item') ?? element.querySelector('[aria-selected=true]');
    const row = rowAt(item);
    if (!item || !row || !actions(row).length) return;
    event.preventDefault();
    // Where the menu opens on the press, the release would dismiss it.
    if (event.buttons)
      addEventListener('pointerup', () => setTimeout(() => openMenu(item, actions(row))), { once: true });
    else openMenu(item, actions(row));
  });

  /** @param {string} key @param {Row} row @returns {(() => unknown) | undefined} */
  function commandFor(key, row) {
    /** @param {number} by */
    const walk = (by) => () => {
      const lane = presenter.lane(row);
      select(lane[Math.max(0, Math.min(lane.length - 1, lane.indexOf(row) + by))]);
    };
    switch (key) {
      case 'ArrowDown':
        return walk(1);
      case 'ArrowUp':
        return walk(-1);
      case 'PageDown':
        return walk(PAGE_ROWS);
      case 'PageUp':
        return walk(-PAGE_ROWS);
      case 'Home':
        return walk(-Infinity);
      case 'End':
        return walk(Infinity);
      case 'ArrowRight':
        return () => (row.open ? select(row.children[0] ?? row) : toggle(row));
      case 'ArrowLeft':
        return () => (row.open ? toggle(row) : select(row.parent ?? row));
      case ' ':
        return () => toggle(row);
      case 'Enter':
        return () => enter(row);
      case 'Escape':
        return () => select(undefined);
      default:
        return actions(row).find(({ shortcut }) => shortcut?.toLowerCase() === key.toLowerCase())?.run;
    }
  }

  /** With Shift, the keys that walk through siblings carry the row along. @param {string} key @param {Row} row */
  function shiftFor(key, row) {
    const by = key === 'ArrowUp' ? -1 : key === 'ArrowDown' ? 1 : null;
    return by && isLive(row) && !row.dotted && mayMove(row.entry.node) ? () => shift(row.entry.node, by) : undefined;
  }

  element.addEventListener('keydown', (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const row = selected();
    const key = presenter.meaning(event.key);
    const start = /^(Arrow|Home)/.test(event.key) ? () => select(rows()[0]) : undefined;
    const command = row ? (event.shiftKey && shiftFor(key, row)) || commandFor(key, row) : start;
    if (!command) return;
    event.preventDefault();
    attempt(command);
  });

  dragToMove(presenter, rowAt, (node, place, other) => {
    if (place !== 'under') return attempt(() => placeBeside(node, place, other));
    expand(other.id);
    attempt(() => moveOnto(node, other));
  });
}
