// Adding a source, and changing one. The server never gives back how it connects, so that part can only be replaced.

import { select } from '../api/client.js';
import { t } from '../app/i18n.js';
import { openDialog } from '../ui/dialog.js';
import { fill, h } from '../ui/dom.js';
import { checkbox, choice, idField, textField } from '../ui/form.js';
import { refreshNow } from '../ui/live.js';
import { notice } from '../ui/states.js';
import { consent } from './common.js';
import { KINDS, providerFields } from './providers.js';

/** @import { Ref } from '../api/types.js' */
/** @import { ProviderFields, SourceKind } from './providers.js' */
/** @import { Source } from './sources.js' */

/** The settings that every kind has. @param {Source | null} source @param {Ref[]} units */
function syncFields(source, units) {
  const id = source?.under;
  // A removed unit stays in the form, so that the server says so and the tree is not silently put at the top.
  /** @type {Ref | null} */
  const unit = id
    ? (units.find((known) => known.id === id) ?? { __typename: 'Unit', id, key: `unit:${id}`, name: id })
    : null;
  const under = idField(t('Put it under'), 'UNIT', { initial: [unit] });
  const period = textField(t('Minutes between syncs'), String(source?.everyMinutes ?? ''), {
    type: 'number',
    min: 1,
    placeholder: t('Blank syncs only on request'),
  });
  const prefix = textField(t('Put before its IDs'), source?.idPrefix, {
    placeholder: t('Only if two sources share IDs'),
  });
  const enabled = checkbox(t('Enabled. Otherwise only dry runs start'), source?.enabled ?? true);
  const adopt = checkbox(t('Take over people and units that already have its IDs'), source?.adopt ?? false);
  return {
    elements: [h('div', 'columns', period.element, under.element, prefix.element), enabled.element, adopt.element],
    value: () => ({
      enabled: enabled.value(),
      under: under.value(),
      everyMinutes: Number(period.value()) || null,
      adopt: adopt.value(),
      idPrefix: prefix.value(),
    }),
  };
}

/** Names each setting that saving would reset, and holds the form until the user agrees to just those. @param {ProviderFields} provider */
function resetGuard(provider) {
  const element = h('div', 'fields');
  let named = '';
  function update() {
    const settings = provider.defaults().join(', ');
    if (settings === named) return;
    named = settings;
    const cause = t('These are blank, so whatever was set before is lost: {settings}.', { settings });
    fill(element, settings && notice('warning', h('p', {}, cause), consent(t('Use the defaults for these'))));
  }
  provider.element.addEventListener('input', update);
  update();
  return element;
}

/**
 * @param {Source | null} source null for a new one @param {Ref[]} units
 * @param {(id: string, back: () => void) => unknown} saved `back` opens the form again, as it was filled in
 */
export function editSource(source, units, saved) {
  const name = textField(t('Name'), source?.id, { required: true, readonly: source !== null, placeholder: 'hq' });
  const kind = choice(t('System'), source ? { [source.kind]: KINDS[source.kind] } : KINDS);
  const chosenKind = () => /** @type {SourceKind} */ (kind.value());
  let provider = providerFields(chosenKind(), source?.address);
  const holder = h('div', {}, provider.element);
  /** What was typed for one system is still there after a look at another. */
  const typed = { [chosenKind()]: provider };
  kind.element.addEventListener('change', () => {
    provider = typed[chosenKind()] ??= providerFields(chosenKind());
    fill(holder, provider.element);
  });
  const sync = syncFields(source, units);
  const nameInput = /** @type {HTMLInputElement} */ (name.element.querySelector('input'));
  const id = () => source?.id ?? name.value() ?? '';

  async function submit() {
    const isTaken = !nameInput.readOnly && (await select('source(id: $id) { id }', { id: ['ID!', id()] })).source;
    if (isTaken) throw new Error(t('A source with this name exists. Choose another.'));
    const input = { id: id(), ...sync.value(), provider: provider.value() };
    await select('setSource(input: $input) { id }', { input: ['SourceInput!', input] }, 'mutation');
    nameInput.readOnly = true;
  }

  const guard = source && resetGuard(provider);
  const open = () =>
    openDialog({
      title: source ? t('Edit {name}', { name: source.id }) : t('New source'),
      body: [
        source &&
          h('p', 'muted', t('The server never shows how it signs in to a source, or its filters. Enter them again.')),
        h('div', 'columns', name.element, kind.element),
        holder,
        guard,
        sync.elements,
      ],
      confirm: t('Save, and do a dry run'),
      wide: true,
      submit,
      next: () => saved(id(), open),
    });
  open();
}

/** All but its connection, which needs no secret. @param {Source} source @param {Ref[]} units */
export function editSync(source, units) {
  const sync = syncFields(source, units);
  const submit = () =>
    select(
      'updateSource(input: $input) { id }',
      { input: ['UpdateSourceInput!', { id: source.id, ...sync.value() }] },
      'mutation',
    );
  openDialog({
    title: t('Edit {name}', { name: source.id }),
    body: sync.elements,
    confirm: t('Save'),
    wide: true,
    submit,
    next: refreshNow,
  });
}
