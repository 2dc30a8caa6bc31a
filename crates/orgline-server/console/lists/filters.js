// Controls whose values are parameters of the address, so that a filtered list can be reloaded and shared.

import { addressOf, GROUP, readNode, UNIT } from '../api/directory.js';
import { t } from '../app/i18n.js';
import { go, hrefWith, param } from '../app/router.js';
import { fill, h } from '../ui/dom.js';
import { checkbox, choice, nodesField } from '../ui/form.js';
import { icon } from '../ui/icons.js';
import { paced } from '../ui/live.js';

/** @import { NodeType } from '../api/types.js' */

const TYPING_PAUSE_MS = 150;

const SORTS = {
  NAME: t('Name, A to Z'),
  NAME_DESC: t('Name, Z to A'),
  CREATED_DESC: t('Newest first'),
  CREATED_ASC: t('Oldest first'),
  UPDATED_DESC: t('Last changed first'),
};

/** @param {string} name @param {string | number | null | undefined} value */
const publish = (name, value) => go(hrefWith({ [name]: value }), 'replace');

/** @param {string} name @param {import('../ui/dom.js').Props} props */
function textInput(name, props) {
  const oninput = paced(TYPING_PAUSE_MS, () => input.isConnected && publish(name, input.value.trim()));
  /** @type {HTMLInputElement} */
  const input = h('input', { type: 'search', value: param(name), oninput, ...props });
  return input;
}

/** @param {string} label @param {string} name */
export const filterBox = (label, name) =>
  h('div', 'search-box', icon('search'), textInput(name, { 'aria-label': label, placeholder: label }));

/** A whole value, with those of the rows on show to choose from. @param {string} label @param {string} name */
export function valueFilter(label, name) {
  const options = h('datalist', { id: `${name}-values` });
  const input = textInput(name, { list: options.id, placeholder: t('Any') });
  const seen = new Set();
  /** @param {(string | null | undefined)[]} values */
  function offer(values) {
    for (const value of values) if (value) seen.add(value);
    fill(
      options,
      [...seen].sort().map((value) => h('option', { value })),
    );
  }
  return { element: h('div', {}, h('label', 'field', h('span', {}, label), input), options), offer };
}

/** @param {string} label @param {string} name @param {Record<string, string>} options */
export function choiceFilter(label, name, options) {
  const { element, value } = choice(label, options, param(name) ?? '');
  element.addEventListener('change', () => publish(name, value()));
  return element;
}

/** @param {string} label @param {string} name */
export function switchFilter(label, name) {
  const { element, value } = checkbox(label, param(name) !== null);
  element.addEventListener('change', () => publish(name, value() ? 1 : null));
  return element;
}

/** A unit or a group, by its key. @param {string} label @param {string} name @param {NodeType[]} types */
export function nodeFilter(label, name, types) {
  const element = h('div');
  /** @param {import('../api/types.js').Ref | null} initial */
  function show(initial) {
    const field = nodesField(label, types, { initial: [initial] });
    field.element.addEventListener('change', () => publish(name, field.value()[0]?.key));
    fill(element, field.element);
  }
  const address = filteredNode(name);
  if (!address) show(null);
  else {
    // One that is gone stays on show by its id, so that it can be cleared.
    const __typename = address.kind === 'unit' ? 'Unit' : 'Group';
    const gone = /** @type {const} */ ({ __typename, id: address.id, key: String(param(name)), name: address.id });
    const found = readNode(address, address.kind === 'unit' ? UNIT : GROUP).catch(() => null);
    found.then((node) => show(node ?? gone));
  }
  return element;
}

/** @param {string} name */
export function filteredNode(name) {
  const address = addressOf(param(name));
  return address?.kind === 'person' ? null : address;
}

export const sortFilter = () => choiceFilter(t('Sort by'), 'sort', { '': t('The usual order'), ...SORTS });

/** The `Sort` in the address, or null. */
export const chosenSort = () => Object.keys(SORTS).find((sort) => sort === param('sort')) ?? null;
