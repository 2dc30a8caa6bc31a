import { mayChange } from '../app/rights.js';
import { h, within } from '../ui/dom.js';
import { avatar, nameOf } from '../ui/nodes.js';
import { isLive } from './rows.js';
import { UNMANAGED } from './unmanaged.js';
import { DRAG_DISTANCE } from './viewport.js';

/** @import { Ref } from '../api/types.js' */
/** @import { Presenter } from './items.js' */
/** @import { Row } from './rows.js' */

/** Within this many pixels of the tree's edge, a drag scrolls it. */
const EDGE = 36;
/** A drop on this much of either end of a sibling puts the row beside it, and not under it. */
const SIDE = 0.28;
const GAP = 9;

/** @typedef {'before' | 'after' | 'under'} Place */

/** @param {Row} row @param {Row} target */
function accepts(row, target) {
  /** @type {Row | null} */
  let above = target;
  while (above && above.id !== row.id) above = above.parent;
  if (above || !isLive(target) || target.id === row.entry?.parent?.id) return false;
  // A manager may be anyone, but a unit's new parent must be the writer's too.
  return target.entry.node.__typename === 'Person' || mayChange(target.entry.node);
}

/** @param {Row} row @param {Row} target */
const areSiblings = (row, target) =>
  row.key !== target.key &&
  row.parent?.key === target.parent?.key &&
  isLive(target) &&
  !target.dotted &&
  row.parent?.id !== UNMANAGED;

/** @param {Row} row @param {Row} target @param {number} share how far along the target the pointer is @returns {Place | null} */
function placeFor(row, target, share) {
  if (areSiblings(row, target) && Math.abs(share - 0.5) > 0.5 - SIDE) return share < 0.5 ? 'before' : 'after';
  return accepts(row, target) ? 'under' : null;
}

/**
 * Lets a mouse or a pen carry a row onto its new parent, or beside a sibling. A finger scrolls instead, and uses buttons.
 * @param {Presenter} presenter @param {(element: Element | null) => Row | undefined} rowAt @param {(node: Ref, place: Place, other: Ref) => void} drop
 */
export function dragToMove({ element: tree, scrollBy, meaning }, rowAt, drop) {
  tree.addEventListener('pointerdown', (press) => {
    const row = rowAt(within(press, '.movable'));
    if (!row?.entry || press.button !== 0 || press.pointerType === 'touch') return;
    const { node } = row.entry;
    const label = h('div', 'carried chip', avatar(node), h('span', {}, nameOf(node)));
    const stop = new AbortController();
    let pointer = press;
    /** @type {Element | null} */
    let target = null;
    /** @type {Place | null} */
    let place = null;

    function track() {
      if (stop.signal.aborted) return;
      const { x, y } = pointer;
      label.style.translate = `${x + 12}px ${y + 12}px`;
      target?.removeAttribute('data-drop');
      place = null;
      // The gap between two cards belongs to the nearer one.
      const isColumn = meaning('ArrowDown') === 'ArrowDown';
      const items = [0, -GAP, GAP].map((off) =>
        document.elementFromPoint(isColumn ? x : x + off, isColumn ? y + off : y)?.closest('.item'),
      );
      target = items.find(Boolean) ?? null;
      const candidate = rowAt(target);
      if (!row || !target || !candidate) return;
      const box = target.getBoundingClientRect();
      place = placeFor(row, candidate, isColumn ? (y - box.top) / box.height : (x - box.left) / box.width);
      if (place) target.setAttribute('data-drop', place);
    }

    function scrollAtEdges() {
      if (stop.signal.aborted) return;
      const box = tree.getBoundingClientRect();
      /** @param {number} at @param {number} start @param {number} end */
      const speed = (at, start, end) => 8 * (Number(at > end - EDGE) - Number(at < start + EDGE));
      const [dx, dy] = [speed(pointer.x, box.left, box.right), speed(pointer.y, box.top, box.bottom)];
      if (dx || dy) scrollBy(dx, dy);
      track();
      requestAnimationFrame(scrollAtEdges);
    }

    /** @param {boolean} dropped */
    function end(dropped) {
      stop.abort();
      label.remove();
      target?.removeAttribute('data-drop');
      const other = rowAt(target)?.entry?.node;
      if (dropped && place && other) drop(node, place, other);
    }

    const { signal } = stop;
    addEventListener(
      'pointermove',
      (event) => {
        pointer = event;
        if (label.isConnected) return track();
        if (Math.hypot(event.x - press.x, event.y - press.y) <= DRAG_DISTANCE) return;
        document.body.append(label);
        scrollAtEdges();
      },
      { signal },
    );
    addEventListener('pointerup', () => end(true), { signal });
    addEventListener('pointercancel', () => end(false), { signal });
    addEventListener('keydown', (event) => event.key === 'Escape' && end(false), { signal });
  });
}
