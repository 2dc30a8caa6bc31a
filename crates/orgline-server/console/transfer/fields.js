// What a column can be read as, by the names that a mapping uses.

import { t } from '../app/i18n.js';

/** In the order of a drop-down, the usual ones first. @type {Record<string, string>} */
export const FIELDS = {
  id: t('ID or staff number'),
  name: t('Name'),
  unit: t('Unit'),
  parent: t('Parent unit'),
  path: t('Path of units'),
  'job-title': t('Job title'),
  superior: t('Line manager'),
  email: t('E-mail'),
  mobile: t('Mobile'),
  phone: t('Phone'),
  location: t('Location'),
  status: t('Status'),
  'hire-date': t('Hire date'),
  'termination-date': t('Leaving date'),
  'unit-id': t('ID of the unit'),
  primary: t('Primary unit (yes or no)'),
  chief: t('Chief of the unit (yes or no)'),
  'dotted-line': t('Dotted line'),
  'stand-in': t('Stand-in'),
  external: t('External (yes or no)'),
  enabled: t('Enabled (yes or no)'),
  disabled: t('Disabled (yes or no)'),
  login: t('Login'),
  'external-id': t('External ID'),
  code: t('Code'),
  kind: t('Kind'),
  description: t('Description'),
  number: t('Number'),
  contact: t('Contact'),
  owner: t('Owner'),
  order: t('Order in lists'),
  tags: t('Tags'),
  avatar: t('Photo'),
  logo: t('Logo'),
  translations: t('Translations'),
  attributes: t('Several attributes'),
  dn: t('Distinguished name (LDAP)'),
  'account-control': t('Account control (Active Directory)'),
};

/** @type {Record<string, string>} */
export const OTHER_USES = { attribute: t('Keep as an attribute'), drop: t('Leave out') };

/** A field that is newer than this table goes by its own name. @param {string} field @param {string | null} [kind] of the table */
export function fieldLabel(field, kind) {
  if (field === 'name' && kind === 'people') return t('Person’s name');
  return FIELDS[field] ?? OTHER_USES[field] ?? field;
}

const ONLY_OF_UNITS = [
  'parent',
  'path',
  'code',
  'kind',
  'description',
  'number',
  'contact',
  'owner',
  'logo',
  'translations',
];

/** What the rows must be taken for, when nothing but a choice of this field tells. @param {string} field */
export const kindWith = (field) => (ONLY_OF_UNITS.includes(field) ? 'units' : 'people');

/** Those that can be private, with their names among the private fields. @type {Record<string, string>} */
export const HIDEABLE = {
  email: 'email',
  mobile: 'mobile',
  phone: 'phone',
  location: 'location',
  avatar: 'avatar',
  tags: 'tags',
  login: 'login',
  'external-id': 'externalId',
};

/** The uses that keep a column's cells as an attribute. */
const KEPT = ['attribute', 'status', 'hire-date', 'termination-date', 'account-control'];

/** The private field that would hide a column, if any can. @param {string} field @param {string} header */
export function hidingField(field, header) {
  return HIDEABLE[field] ?? (KEPT.includes(field) ? `attributes.${header.replace(/^attributes\./, '')}` : null);
}
