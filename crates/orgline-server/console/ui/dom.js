// Every element is built here from text nodes and attributes. No string is ever parsed as markup.

/** @typedef {Node | string | false | null | undefined} Part */
/** @typedef {Part | (Part | (Part | Part[])[])[]} Content */
/** @typedef {{ [K in keyof HTMLElementEventMap as `on${K}`]?: (event: HTMLElementEventMap[K]) => unknown }} Listeners */
/** @typedef {Listeners & { vars?: Record<string, string | number> } & Record<string, unknown>} Props */

/** @param {Content[]} content */
const parts = (content) => /** @type {(Node | string)[]} */ (content.flat(3).filter(Boolean));

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {string | Props} [props] class names; or attributes, `on…` listeners and CSS `vars`
 * @param {Content[]} content
 */
export function h(tag, props = {}, ...content) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(typeof props === 'string' ? { class: props } : props)) {
    if (value === false || value === null || value === undefined) continue;
    if (name.startsWith('on')) element.addEventListener(name.slice(2), /** @type {EventListener} */ (value));
    else if (name === 'vars') setVars(element, /** @type {Record<string, string>} */ (value));
    else element.setAttribute(name, value === true ? '' : String(value));
  }
  fill(element, ...content);
  return element;
}

/** @param {HTMLElement} element @param {Record<string, string | number>} vars */
export function setVars(element, vars) {
  for (const [name, value] of Object.entries(vars)) element.style.setProperty(`--${name}`, String(value));
}

/** @param {string} tag @param {Record<string, string>} attributes @param {Element[]} children */
export function svg(tag, attributes, ...children) {
  const element = document.createElementNS('http://www.w3.org/2000/svg', tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children);
  return element;
}

/** @param {Element} element @param {Content[]} content */
export function fill(element, ...content) {
  const fragment = document.createDocumentFragment();
  for (const part of parts(content)) fragment.append(part);
  element.replaceChildren(fragment);
}

/** Fills an element again without dropping the keyboard's place in it. @param {Element} element @param {Content} content */
export function refill(element, content) {
  const controls = () => [
    .../** @type {NodeListOf<HTMLElement>} */ (element.querySelectorAll('a, button, input, select, summary')),
  ];
  const place = controls().findIndex((control) => control === document.activeElement);
  fill(element, content);
  if (place >= 0) (controls()[place] ?? controls().at(-1))?.focus({ preventScroll: true });
}

/** The nearest match at or above an event's target. @param {Event} event @param {string} selector */
export function within(event, selector) {
  return event.target instanceof Element ? /** @type {HTMLElement | null} */ (event.target.closest(selector)) : null;
}

/** @param {Event} event */
export const isTyping = (event) => within(event, 'input, textarea, select') !== null;

let lastId = 0;
export const uniqueId = () => `e${++lastId}`;

/** @param {number} value @param {number} least @param {number} most */
export const clamp = (value, least, most) => Math.max(least, Math.min(most, value));

/**
 * Puts a popover under its anchor, or over it when there is more room there.
 * @param {HTMLElement} popover @param {Element} anchor @param {'start' | 'end'} [edge] which of their edges line up
 */
export function placeNear(popover, anchor, edge = 'end') {
  const box = anchor.getBoundingClientRect();
  const below = innerHeight - box.bottom;
  popover.style.maxHeight = '';
  const over = below < popover.offsetHeight + 12 && box.top > below;
  popover.style.maxHeight = `${(over ? box.top : below) - 12}px`;
  popover.style.top = `${over ? box.top - popover.offsetHeight - 6 : box.bottom + 6}px`;
  popover.style.left = `${clamp(edge === 'start' ? box.left : box.right - popover.offsetWidth, 8, innerWidth - popover.offsetWidth - 8)}px`;
}
