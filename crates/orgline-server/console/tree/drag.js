import { h, within } from '../ui/dom.js';
import { avatar, nameOf } from '../ui/nodes.js';
import { isLive } from './rows.js';
import { DRAG_DISTANCE } from './viewport.js';

/** @import { Ref } from '../api/types.js' */
/** @import { Presenter } from './items.js' */
/** @import { Row } from './rows.js' */

/** Within this many pixels of the tree's edge, a drag scrolls it. */
const EDGE = 36;

/** @param {Row} row @param {Row} target */
function accepts(row, target) {
  /** @type {Row | null} */
  let above = target;
  while (above && above.id !== row.id) above = above.parent;
  return !above && isLive(target) && target.id !== row.entry?.parent?.id;
}

/**
 * Lets a mouse or a pen carry a row onto its new parent. A finger scrolls instead, and moves through the menu.
 * @param {Presenter} presenter @param {(element: Element | null) => Row | undefined} rowAt @param {(node: Ref, onto: Ref) => void} drop
 */
export function dragToMove({ element: tree, scrollBy }, rowAt, drop) {
  tree.addEventListener('pointerdown', (press) => {
    const row = rowAt(within(press, '.movable'));
    if (!row?.entry || press.button !== 0 || press.pointerType === 'touch') return;
    const { node } = row.entry;
    const label = h('div', 'carried chip', avatar(node), h('span', {}, nameOf(node)));
    const stop = new AbortController();
    let pointer = press;
    /** @type {Element | null} */
    let target = null;

    function track() {
      if (stop.signal.aborted) return;
      const { x, y } = pointer;
      label.style.translate = `${x + 12}px ${y + 12}px`;
      const under = document.elementFromPoint(x, y)?.closest('.item') ?? null;
      const candidate = rowAt(under);
      target?.classList.remove('target');
      target = row && candidate && accepts(row, candidate) ? under : null;
      target?.classList.add('target');
    }

    function scrollAtEdges() {
      if (stop.signal.aborted) return;
      const box = tree.getBoundingClientRect();
      /** @param {number} place @param {number} start @param {number} end */
      const speed = (place, start, end) => 8 * (Number(place > end - EDGE) - Number(place < start + EDGE));
      const [dx, dy] = [speed(pointer.x, box.left, box.right), speed(pointer.y, box.top, box.bottom)];
      if (dx || dy) scrollBy(dx, dy);
      track();
      requestAnimationFrame(scrollAtEdges);
    }

    /** @param {boolean} dropped */
    function end(dropped) {
      stop.abort();
      label.remove();
      target?.classList.remove('target');
      const onto = rowAt(target)?.entry?.node;
      if (dropped && onto) drop(node, onto);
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
