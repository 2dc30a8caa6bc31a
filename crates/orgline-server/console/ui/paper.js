// Whatever shows less on screen than a print must hold registers here.

/**
 * @typedef {object} Part
 * @property {() => number} rows how many it has when it is whole
 * @property {() => unknown} load makes it whole
 * @property {() => unknown} [draw] called as a print starts, also one that loaded nothing
 * @property {() => unknown} [restore] called after a print that loaded it
 */

/** Browsers take minutes to lay out many more than this. */
export const MOST_PRINTED_ROWS = 10_000;

/** @type {WeakMap<Element, Part>} */
const parts = new WeakMap();

/** @param {Element} element @param {Part} part */
export function printsWhole(element, part) {
  element.setAttribute('data-part', '');
  parts.set(element, part);
}

/** Those of the view on show. */
export const partsOnShow = () =>
  [...document.querySelectorAll('main [data-part]:not([hidden] *)')].flatMap((element) => parts.get(element) ?? []);
