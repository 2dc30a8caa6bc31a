// Chooses a resource among all that were ever granted. Typing serves for one item under a wildcard, such as one payment.

import { latestEvents } from '../api/past.js';
import { t } from '../app/i18n.js';
import { go, hrefWith, param } from '../app/router.js';
import { accessText } from '../time/events.js';
import { paramInput } from '../ui/address-fields.js';
import { fill, h } from '../ui/dom.js';
import { explain } from '../ui/states.js';

/** @typedef {import('./holders.js').Access & { held: boolean }} Offer `held` while some grant still gives it */

const GRANTED = 'namespace resource actions';

/** @param {Partial<import('./holders.js').Access>} access */
const keyOf = ({ namespace, resource, action }) => JSON.stringify([namespace, resource, action]);

/** Each resource, alone and with each of its actions. */
async function readOffers() {
  const { events, isWhole } = await latestEvents('GrantSet', `node { key } before { ${GRANTED} } after { ${GRANTED} }`);
  /** @type {Map<string, Offer>} */
  const offers = new Map();
  const seen = new Set();

  /** @param {{ namespace: string, resource: string, actions: string[] }} grant @param {boolean} held */
  function offer({ namespace, resource, actions }, held) {
    // Asking for the action `*` would miss everyone who has only some actions.
    for (const action of [null, ...actions.filter((name) => name !== '*')]) {
      const access = { namespace, resource, action };
      if (!offers.get(keyOf(access))?.held) offers.set(keyOf(access), { ...access, held });
    }
  }

  for (const { node, before, after } of events) {
    const { namespace, resource } = after ?? before;
    const grant = JSON.stringify([node.key, namespace, resource]);
    // The newest event of a grant says how it stands. An event that was not read could hold anything.
    if (after) offer(after, !seen.has(grant) || !isWhole);
    if (before) offer(before, !isWhole);
    seen.add(grant);
  }
  const sorted = [...offers.values()].sort((a, b) => labelOf(a).localeCompare(labelOf(b)));
  return { offers: sorted, isWhole };
}

/** @param {import('./holders.js').Access} access */
export const labelOf = ({ namespace, resource, action }) =>
  accessText({ namespace, resource, actions: action ? [action] : [] });

/** The resource that the address names, once it names all of one. */
export function chosenAccess() {
  const [namespace, resource] = [param('namespace'), param('resource')];
  return namespace && resource ? { namespace, resource, action: param('action') || null } : null;
}

export function resourceFields() {
  /** @type {Offer[]} */
  let offers = [];
  const namespace = paramInput(t('Namespace'), 'namespace');
  const resource = paramInput(t('Resource'), 'resource');
  const action = paramInput(t('Action'), 'action', { placeholder: t('Any action') });
  const note = h('small', { hidden: true });
  const unchosen = h('option', { value: '' }, t('Choose, or type below…'));
  const granted = h('select', { 'aria-label': t('What has been granted'), onchange }, unchosen);

  function onchange() {
    const chosen = offers.find((offer) => keyOf(offer) === granted.value);
    go(hrefWith({ namespace: chosen?.namespace, resource: chosen?.resource, action: chosen?.action }), 'replace');
  }

  function update() {
    [namespace, resource, action].forEach((field) => field.update());
    const key = keyOf(chosenAccess() ?? {});
    granted.value = offers.some((offer) => keyOf(offer) === key) ? key : '';
    const near = offers.filter((offer) => offer.namespace === param('namespace'));
    namespace.suggest(offers.map((offer) => offer.namespace));
    resource.suggest(near.map((offer) => offer.resource));
    action.suggest(near.flatMap((offer) => offer.action ?? []));
  }

  /** @param {string} label @param {boolean} held */
  function optionGroup(label, held) {
    const options = offers
      .filter((offer) => offer.held === held)
      .map((offer) => h('option', { value: keyOf(offer) }, labelOf(offer)));
    return options.length > 0 && h('optgroup', { label }, options);
  }

  async function load() {
    try {
      const found = await readOffers();
      offers = found.offers;
      fill(granted, unchosen, optionGroup(t('Granted'), true), optionGroup(t('No longer granted'), false));
      fill(note, t('There are too many grants to list them all. Type any that is missing.'));
      note.hidden = found.isWhole;
      update();
    } catch (error) {
      fill(note, explain(error));
      note.hidden = false;
    }
  }
  load();

  const list = h('div', 'field', h('span', {}, t('What has been granted')), granted, note);
  const typed = h('div', 'filter-row', namespace.element, resource.element, action.element);
  return { element: h('div', 'fields', list, typed), update };
}
