// The fields of nodes and memberships, and their values, in plain words.

import { t } from '../app/i18n.js';
import { language } from '../app/preferences.js';
import { GROUP_KINDS, UNIT_KINDS } from '../ui/nodes.js';

/** @import { Edit, FieldChange } from '../api/types.js' */
/** @typedef {{ label: string, before: string | null, after: string | null }} WordedChange */

export const CHANGES = 'changes { field before after hidden }';
/** A change gives a person by id, and only the details name them. */
export const EDIT = `${CHANGES} details { what before after }`;

const LABELS = new Map(
  Object.entries({
    attributes: t('Attributes'),
    avatar: t('Photo'),
    chief: t('Chief'),
    chosenAsPrimary: t('Primary unit'),
    code: t('Code'),
    contact: t('Contact'),
    departed: t('No longer in the company'),
    description: t('Description'),
    disabled: t('Disabled'),
    email: t('E-mail'),
    external: t('From outside the company'),
    externalId: t('External ID'),
    jobTitle: t('Job title'),
    kind: t('Kind'),
    location: t('Location'),
    login: t('Login'),
    logo: t('Logo'),
    mobile: t('Mobile'),
    name: t('Name'),
    number: t('Number'),
    order: t('Order in lists'),
    owner: t('Owner'),
    phone: t('Phone'),
    seniority: t('Place among their units'),
    service: t('Service'),
    signsInById: t('Signs in with the ID'),
    source: t('Source'),
    sourceId: t('ID in the source'),
    standIn: t('Stand-in'),
    tags: t('Tags'),
    translations: t('Names in other languages'),
  }),
);
const FLAGS = ['chief', 'chosenAsPrimary', 'departed', 'disabled', 'external', 'signsInById'];
const PEOPLE = ['owner', 'standIn'];
const KINDS = new Map(Object.entries({ ...GROUP_KINDS, ...UNIT_KINDS }));

/** @param {string[]} items */
export const listed = (items) => items.join(language === 'zh' ? '、' : ', ');

/** An attribute goes by its own name. @param {string} field */
export const fieldLabel = (field) => LABELS.get(field) ?? field.replace(/^attributes\./, '');

/** Null for a field that is not set. @param {string} field @param {any} value @returns {string | null} */
function valueText(field, value) {
  if (FLAGS.includes(field)) return value ? t('Yes') : t('No');
  if (value === null || value === undefined) return null;
  if (field === 'kind') return KINDS.get(value) ?? value;
  if (field === 'tags') return listed(value);
  if (field === 'translations') return listed(value.map(translationText));
  return typeof value === 'string' ? value : JSON.stringify(value);
}

/** @param {{ locale: string, name: string | null, description: string | null }} translation */
const translationText = ({ locale, name, description }) =>
  `${[name, description].filter(Boolean).join(' · ')} (${locale})`;

/** @param {FieldChange} change @param {Edit['details']} details @returns {WordedChange} */
function wordChange({ field, before, after, hidden }, details = []) {
  const label = fieldLabel(field);
  if (hidden) return { label, before: t('(private)'), after: t('(private)') };
  const named = PEOPLE.includes(field) && details.find(({ what }) => what === field);
  if (named) return { label, before: named.before, after: named.after };
  return { label, before: valueText(field, before), after: valueText(field, after) };
}

/** @param {Edit} edit */
export const wordChanges = ({ changes, details }) => changes.map((change) => wordChange(change, details));
