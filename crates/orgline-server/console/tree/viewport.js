import { clamp, within } from '../ui/dom.js';

/** @typedef {{ left: number, top: number, right: number, bottom: number }} Area */

const SMALLEST = 0.2;
const LARGEST = 2;
/** A press that strays further than this many pixels is a drag, not a click. */
export const DRAG_DISTANCE = 5;

/**
 * Pans and zooms a plane inside a frame: by drag, wheel, pinch, or the methods here.
 * @param {HTMLElement} frame @param {HTMLElement} plane @param {() => void} moved
 */
export function viewport(frame, plane, moved) {
  let [x, y, scale] = [0, 0, 1];
  /** @type {Map<number, { x: number, y: number }>} */
  const pointers = new Map();
  let travelled = 0;

  /** @param {boolean} glide */
  function apply(glide) {
    plane.classList.toggle('gliding', glide);
    plane.style.transform = `translate(${Math.round(x)}px, ${Math.round(y)}px) scale(${scale})`;
    moved();
  }

  /** @param {number} dx @param {number} dy */
  function panBy(dx, dy, glide = false) {
    [x, y] = [x + dx, y + dy];
    apply(glide);
  }

  /** @param {number} factor @param {{ x: number, y: number }} [around] a point of the window that stays put */
  function zoomBy(factor, around) {
    const box = frame.getBoundingClientRect();
    const [cx, cy] = around ? [around.x - box.left, around.y - box.top] : [box.width / 2, box.height / 2];
    const ratio = clamp(scale * factor, SMALLEST, LARGEST) / scale;
    [x, y, scale] = [cx - (cx - x) * ratio, cy - (cy - y) * ratio, scale * ratio];
    apply(!around);
  }

  /** The part of the plane in the frame. @returns {Area} */
  const visible = () => ({
    left: -x / scale,
    top: -y / scale,
    right: (frame.clientWidth - x) / scale,
    bottom: (frame.clientHeight - y) / scale,
  });

  /** Shows a whole area, or the part around `focus` when it would have to shrink below `smallest`. @param {Area} area @param {Area} focus */
  function fit({ left, top, right, bottom }, focus, smallest = SMALLEST, glide = true) {
    const [width, height] = [frame.clientWidth, frame.clientHeight];
    scale = clamp(Math.min(width / (right - left), height / (bottom - top)), smallest, 1);
    /** @param {number} room @param {number} start @param {number} end @param {number} middle of the focus */
    const offset = (room, start, end, middle) =>
      (end - start) * scale <= room
        ? (room - (start + end) * scale) / 2
        : clamp(room / 2 - middle * scale, room - end * scale, -start * scale);
    x = offset(width, left, right, (focus.left + focus.right) / 2);
    y = offset(height, top, bottom, (focus.top + focus.bottom) / 2);
    apply(glide);
  }

  /** Pans as little as it takes to show an area, or its start when it is too large. @param {Area} area */
  function bringIn(area) {
    const shown = visible();
    /** @param {number} start @param {number} end */
    const shift = (start, end) => Math.max(start, Math.min(0, end)) * scale;
    panBy(
      shift(shown.left - area.left, shown.right - area.right),
      shift(shown.top - area.top, shown.bottom - area.bottom),
      true,
    );
  }

  frame.addEventListener(
    'wheel',
    (event) => {
      event.preventDefault();
      const pixels = event.deltaMode ? 20 : 1;
      // A pinch on a touchpad arrives as a wheel with Ctrl.
      if (event.ctrlKey || event.metaKey) zoomBy(Math.exp(-clamp(event.deltaY * pixels, -25, 25) / 100), event);
      else panBy(-event.deltaX * pixels, -event.deltaY * pixels);
    },
    { passive: false },
  );

  frame.addEventListener('pointerdown', (event) => {
    travelled = 0;
    const carries = event.pointerType !== 'touch' && within(event, '.movable');
    if (event.button === 0 && !carries) pointers.set(event.pointerId, { x: event.x, y: event.y });
  });

  frame.addEventListener('pointermove', (event) => {
    const last = pointers.get(event.pointerId);
    if (!last) return;
    if (!event.buttons) return void pointers.delete(event.pointerId);
    pointers.set(event.pointerId, { x: event.x, y: event.y });
    travelled += Math.hypot(event.x - last.x, event.y - last.y);
    if (travelled > DRAG_DISTANCE) frame.setPointerCapture(event.pointerId);
    const other = [...pointers].find(([id]) => id !== event.pointerId)?.[1];
    if (!other) return panBy(event.x - last.x, event.y - last.y);
    zoomBy(
      Math.hypot(event.x - other.x, event.y - other.y) / (Math.hypot(last.x - other.x, last.y - other.y) || 1),
      other,
    );
  });

  for (const end of /** @type {const} */ (['pointerup', 'pointercancel']))
    frame.addEventListener(end, (event) => pointers.delete(event.pointerId));
  frame.addEventListener('click', (event) => travelled > DRAG_DISTANCE && event.stopImmediatePropagation(), true);

  return { panBy, zoomBy, fit, bringIn, visible, scale: () => scale };
}
