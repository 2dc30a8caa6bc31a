// Fields whose values are parameters of the address, so that what they choose can be shared, and undone with Back.

import { addressOf } from '../api/directory.js';
import { lastKnown } from '../api/past.js';
import { t } from '../app/i18n.js';
import { go, hrefWith, param } from '../app/router.js';
import { badge } from './controls.js';
import { fill, h, uniqueId } from './dom.js';
import { onEdit, removableChip } from './form.js';
import { coalesce } from './live.js';
import { avatar, nameOf } from './nodes.js';
import { searchBox } from './search-box.js';

/** @import { NodeType } from '../api/types.js' */
/** @import { Params } from '../app/router.js' */
/** @import { Props } from './dom.js' */

/**
 * A text or a day. `update` brings it in line with the address.
 * @param {string} label @param {() => string | null} current @param {(value: string) => Params} changes @param {Props} [props]
 */
export function addressInput(label, current, changes, props = {}) {
  /** The address's value when the two last agreed. Until that changes, what is being typed stays. */
  let agreed = '';

  function publish() {
    const value = input.value.trim();
    // A year that is still being typed reads as 0002, 0020, 0202.
    const isPartial = input.type === 'date' && (value.startsWith('0') || input.validity.badInput);
    if (!input.isConnected || isPartial || value === agreed) return;
    agreed = value;
    go(hrefWith(changes(value)), 'replace');
  }

  const suggestions = h('datalist', { id: uniqueId() });
  /** @type {HTMLInputElement} */
  const input = h('input', { autocomplete: 'off', spellcheck: 'false', ...props });
  onEdit(input, publish);
  return {
    element: h('div', {}, h('label', 'field', h('span', {}, label), input), suggestions),
    input,
    update() {
      const value = current() ?? '';
      if (value !== agreed) input.value = agreed = value;
    },
    /** @param {string[]} values */
    suggest(values) {
      input.setAttribute('list', suggestions.id);
      fill(
        suggestions,
        [...new Set(values)].map((value) => h('option', { value })),
      );
    },
  };
}

/** @param {string} label @param {string} name the parameter's @param {Props} [props] */
export const paramInput = (label, name, props) =>
  addressInput(
    label,
    () => param(name),
    (value) => ({ [name]: value }),
    props,
  );

/** The node that the parameter `node` names. A wrong key must not read as no choice. */
export function chosenNode() {
  const text = param('node');
  const address = addressOf(text);
  if (text && !address) throw new Error(t('The address has “{text}”, which names no person, unit or group.', { text }));
  return address;
}

/** Chooses the parameter `node` among the nodes of today and those that were removed. @param {string} label @param {NodeType[]} types */
export function nodeParamField(label, types) {
  const chosen = h('div', 'chips');
  const box = searchBox({
    label,
    placeholder: t('Type a name…'),
    types,
    withRemoved: true,
    pick: (node) => go(hrefWith({ node: node.key })),
  });
  /** @type {string | null} */
  let shown = null;

  function clear() {
    go(hrefWith({ node: null, below: null }));
    box.field.focus();
  }

  const update = coalesce(async () => {
    const key = param('node');
    if (key === shown) return;
    const address = addressOf(key);
    // The list beside the field reports a failure; the key still tells what is chosen.
    const node = address && (await lastKnown(address).catch(() => null));
    shown = key;
    fill(
      chosen,
      key && removableChip(node ? nameOf(node) : key, node && avatar(node), clear),
      node?.removed && badge(t('No longer exists'), 'removed'),
    );
  });
  return { element: h('div', 'field', h('span', {}, label), box.element, chosen), update };
}
