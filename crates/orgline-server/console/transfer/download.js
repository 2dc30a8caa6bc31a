import { h } from '../ui/dom.js';

/** Long enough for the browser to have taken the bytes. */
const LINK_LIFE_MS = 60_000;

/** @param {Blob} contents @param {string} name */
export function saveAs(contents, name) {
  const href = URL.createObjectURL(contents);
  h('a', { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), LINK_LIFE_MS);
}
