// The filters of a list. Their values are parameters of the address, and `update` brings each in line with it.

import { addressOf, GROUP, readNode, UNIT } from '../api/directory.js';
import { t } from '../app/i18n.js';
import { go, hrefWith, param } from '../app/router.js';
import { paramInput } from '../ui/address-fields.js';
import { fill, h } from '../ui/dom.js';
import { checkbox, choice, nodesField } from '../ui/form.js';
import { icon } from '../ui/icons.js';
import { coalesce } from '../ui/live.js';

/** @import { NodeType, Ref } from '../api/types.js' */
/** @typedef {{ element: HTMLElement, update: () => unknown }} Filter */

const SORTS = {
  NAME: t('Name, A to Z'),
  NAME_DESC: t('Name, Z to A'),
  CREATED_DESC: t('Newest first'),
  CREATED_ASC: t('Oldest first'),
  UPDATED_DESC: t('Last changed first'),
};

/** @param {string} name @param {string | number | null | undefined} value */
const publish = (name, value) => go(hrefWith({ [name]: value }), 'replace');

/** @param {string} label @returns {Filter} */
export function textFilter(label) {
  const { input, update } = paramInput(label, 'q', { type: 'search', 'aria-label': label, placeholder: label });
  return { element: h('div', 'search-box', icon('search'), input), update };
}

/** A whole value, with those of the rows that have been on show to choose from. @param {string} label @param {string} name */
export function valueFilter(label, name) {
  const { element, update, suggest } = paramInput(label, name, { type: 'search', placeholder: t('Any') });
  /** @type {Set<string>} */
  const seen = new Set();
  /** @param {(string | null | undefined)[]} values */
  function offer(values) {
    for (const value of values) if (value) seen.add(value);
    suggest([...seen].sort());
  }
  return { element, update, offer };
}

/** @param {string} label @param {string} name @param {Record<string, string>} options @returns {Filter} */
export function choiceFilter(label, name, options) {
  const { element, value } = choice(label, options);
  element.addEventListener('change', () => publish(name, value()));
  function update() {
    for (const option of element.querySelectorAll('option')) option.selected = option.value === (param(name) ?? '');
  }
  return { element, update };
}

/** @param {string} label @param {string} name @returns {Filter} */
export function switchFilter(label, name) {
  const { element, value } = checkbox(label, false);
  element.addEventListener('change', () => publish(name, value() ? 1 : null));
  function update() {
    for (const box of element.querySelectorAll('input')) box.checked = param(name) !== null;
  }
  return { element, update };
}

/** @param {string} name */
export function filteredNode(name) {
  const address = addressOf(param(name));
  return address?.kind === 'person' ? null : address;
}

/** One that is gone is named by its id, so that it can be cleared. @param {string} name @returns {Promise<Ref | null>} */
async function readFiltered(name) {
  const address = filteredNode(name);
  if (!address) return null;
  const { kind, id } = address;
  const node = await readNode(address, kind === 'unit' ? UNIT : GROUP).catch(() => null);
  return node ?? { __typename: kind === 'unit' ? 'Unit' : 'Group', id, key: `${kind}:${id}`, name: id };
}

/** A unit or a group, by its key. @param {string} label @param {string} name @param {NodeType[]} types @returns {Filter} */
export function nodeFilter(label, name, types) {
  const element = h('div');
  /** @type {import('../ui/form.js').Field<Ref[]> | undefined} */
  let field;
  const chosen = () => field?.value()[0]?.key ?? null;
  element.addEventListener('change', () => publish(name, chosen()));
  const update = coalesce(async () => {
    if (field && chosen() === param(name)) return;
    field = nodesField(label, types, { initial: [await readFiltered(name)] });
    fill(element, field.element);
  });
  return { element, update };
}

export const sortFilter = () => choiceFilter(t('Sort by'), 'sort', { '': t('The usual order'), ...SORTS });

/** The `Sort` in the address, or null. */
export const chosenSort = () => Object.keys(SORTS).find((sort) => sort === param('sort')) ?? null;
