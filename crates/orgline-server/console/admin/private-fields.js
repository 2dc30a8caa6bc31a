import { select } from '../api/client.js';
import { LONGEST_PAGE } from '../api/directory.js';
import { t } from '../app/i18n.js';
import { commitAsPreviewed } from '../edit/previewed.js';
import { reasonField } from '../edit/provenance.js';
import { announce, mutation } from '../edit/write.js';
import { fieldLabel, HIDEABLE } from '../transfer/fields.js';
import { section } from '../ui/controls.js';
import { openDialog } from '../ui/dialog.js';
import { fill, h } from '../ui/dom.js';
import { checkbox, submitting, textField } from '../ui/form.js';
import { region } from '../ui/region.js';
import { notice } from '../ui/states.js';
import { toast } from '../ui/toast.js';
import { warningNotice, WARNINGS } from '../ui/warnings.js';
import { fieldGroup } from './common.js';

/** @typedef {{ keys: string[], isPartial: boolean }} KeysInUse */

const DETAIL = 'attributes.';
const EVERY_ATTRIBUTE = `${DETAIL}*`;
const OWN_FIELDS = new Map(Object.entries(HIDEABLE).map(([field, name]) => [name, fieldLabel(field)]));

/** @param {string} name */
function labelOf(name) {
  if (name === EVERY_ATTRIBUTE) return t('Every attribute, also those that come later');
  return OWN_FIELDS.get(name) ?? name.replace(DETAIL, '');
}

/** A key matches in any letter case. @param {string[]} names @param {string} name */
const has = (names, name) => names.some((other) => other.toLowerCase() === name.toLowerCase());

/** @returns {Promise<KeysInUse>} */
async function readKeysInUse() {
  /** @type {{ people: import('../api/types.js').Page<{ attributes: object }> }} */
  const { people } = await select(
    `people(filter: { includeDisabled: true }, first: ${LONGEST_PAGE}) { totalCount nodes { attributes } }`,
  );
  const keys = new Set(people.nodes.flatMap(({ attributes }) => Object.keys(attributes)));
  return { keys: [...keys].sort(), isPartial: people.totalCount > people.nodes.length };
}

/** @param {string[]} fields @param {import('../edit/write.js').Options} options */
const setFields = (fields, options) =>
  mutation('setPrivateFields', { fields: ['[String!]!', fields] })(options, `commit { revision } ${WARNINGS}`);

/** Only what the user altered is sent on top of the latest list, so that another's choice stays. @param {string[]} hidden @param {string[]} opened */
async function confirmChange(hidden, opened) {
  const warnings = h('div', 'fields');
  const reason = reasonField();
  /** @type {{ revision: number, fields: string[], warnings: import('../api/types.js').Warning[] }} */
  let seen;

  async function preview() {
    /** @type {{ revision: number, privateFields: string[] }} */
    const { revision, privateFields } = await select('revision privateFields');
    const fields = [...privateFields.filter((name) => !has([...hidden, ...opened], name)), ...hidden];
    seen = { revision, fields, warnings: (await setFields(fields, { dryRun: true })).warnings };
    // The dialog says itself which fields open.
    fill(warnings, warningNotice(seen.warnings.filter(({ code }) => code !== 'NO_LONGER_PRIVATE')));
  }

  async function submit() {
    const commit = () => setFields(seen.fields, { reason: reason.value(), expectedRevision: seen.revision });
    const result = await commitAsPreviewed({ commit, preview, effect: () => seen.warnings });
    announce(result.commit?.revision, t('Saved.'));
  }

  await preview();
  /** @param {string[]} names */
  const listed = (names) => ({ fields: names.map(labelOf).join(', ') });
  openDialog({
    title: t('Change the private fields'),
    body: [
      hidden.length > 0 && notice('success', t('These become private: {fields}.', listed(hidden))),
      opened.length > 0 &&
        notice('warning', t('These are no longer private, and nor are their past values: {fields}.', listed(opened))),
      warnings,
      reason.element,
    ],
    confirm: t('Save'),
    submit,
  });
}

/** @param {{ held: string[] } & KeysInUse} state */
function fieldsForm({ held, keys, isPartial }) {
  /** @type {Map<string, import('../ui/form.js').Field<boolean>>} */
  const boxes = new Map();
  /** @param {string} name */
  function box(name) {
    const field = checkbox(labelOf(name), has(held, name));
    boxes.set(name, field);
    return field.element;
  }
  const own = h(
    'div',
    'boxes',
    [...OWN_FIELDS.keys()].map((name) => box(name)),
  );
  const every = box(EVERY_ATTRIBUTE);
  const details = h('div', 'boxes');
  for (const name of [...keys.map((key) => DETAIL + key), ...held])
    if (!has([...boxes.keys()], name)) details.append(box(name));
  const other = textField(t('Another attribute'), '', {
    placeholder: t('Its name, as a file’s header would give it'),
  });

  function review() {
    const checked = [...boxes].filter(([, field]) => field.value()).map(([name]) => name);
    const wanted = other.value() ? [...checked, DETAIL + other.value()] : checked;
    const hidden = wanted.filter((name) => !has(held, name));
    const opened = held.filter((name) => !has(wanted, name));
    return hidden.length || opened.length ? confirmChange(hidden, opened) : toast(t('Nothing needed to change.'));
  }

  const problem = h('div', 'problem');
  const partial = t('These are the attributes of the first {n} people.', { n: LONGEST_PAGE });
  return h(
    'form',
    { class: 'fields padded', onsubmit: submitting(problem, review) },
    fieldGroup(t('Contact and sign-in'), own),
    fieldGroup(
      t('Attributes'),
      every,
      details,
      isPartial && h('small', {}, partial),
      h('div', 'columns', other.element),
    ),
    h('small', {}, t('Names, IDs, job titles, units and managers cannot be private.')),
    problem,
    h('div', 'row', h('button', 'button primary', t('Save…'))),
  );
}

/** @returns {import('./view.js').Part} */
export function privateFieldsPart() {
  /** Read once, since that reads many people, and a redrawn form would lose its ticks. @type {KeysInUse | undefined} */
  let inUse;
  async function load() {
    inUse ??= await readKeysInUse();
    return { held: (await select('privateFields')).privateFields, ...inUse };
  }
  return {
    lead: t(
      'A private field is seen only by the person, by administrators, and with a token that may see private fields. To anyone else it is blank: on pages, in searches, in exports and in the history.',
    ),
    body: section(t('Which fields are private'), region(load, fieldsForm).element),
  };
}
