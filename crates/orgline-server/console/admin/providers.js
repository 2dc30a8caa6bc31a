// The settings of each kind of source.

import { t } from '../app/i18n.js';
import { button } from '../ui/controls.js';
import { h } from '../ui/dom.js';
import { checkbox, choice, textArea, textField } from '../ui/form.js';
import { fieldGroup } from './common.js';

/** @import { Field } from '../ui/form.js' */
/** @typedef {'LDAP' | 'DINGTALK' | 'WECOM'} SourceKind */

/**
 * @typedef {Field<object> & { defaults: () => string[] }} ProviderFields
 * The value is a `ProviderInput`. `defaults` names the blank settings, of those that the server never gives back.
 */

/** @type {Record<SourceKind, string>} */
export const KINDS = { LDAP: t('LDAP or Active Directory'), DINGTALK: t('DingTalk'), WECOM: t('WeCom') };

const DETAIL = 'attributes.';
const LDAP_FIELDS = {
  id: t('ID'),
  login: t('Login'),
  name: t('Name'),
  email: t('E-mail'),
  mobile: t('Mobile'),
  phone: t('Phone'),
  jobTitle: t('Job title'),
  location: t('Location'),
  manager: t('Line manager'),
  disabled: t('Disabled'),
  externalId: t('External ID'),
  stableId: t('Stable ID'),
  unitId: t('ID of the unit'),
  unitName: t('Name of the unit'),
  chief: t('Chief of the unit'),
  groupId: t('ID of the group'),
  groupName: t('Name of the group'),
  members: t('Members'),
  description: t('Description'),
  order: t('Order in lists'),
  [DETAIL]: t('An attribute'),
};

/** @param {string} label */
const required = (label, initial = '', placeholder = '') => textField(label, initial, { required: true, placeholder });

/** Spaces at its ends count. @param {string} label @returns {Field<string>} */
function secretField(label) {
  const input = h('input', { type: 'password', required: true, autocomplete: 'new-password' });
  return { element: h('label', 'field', h('span', {}, label), input), value: () => input.value };
}

/** @param {Record<string, Field<unknown>>} fields */
const valuesOf = (fields) => Object.fromEntries(Object.entries(fields).map(([name, field]) => [name, field.value()]));

/** @param {Record<string, Field<unknown>>} fields */
const elementsOf = (fields) => Object.values(fields).map(({ element }) => element);

/** @param {() => void} remove */
function attributeRow(remove) {
  const field = choice(t('Field'), LDAP_FIELDS);
  const key = textField(t('Name of the attribute'));
  const attribute = textField(t('LDAP attribute'), '', { placeholder: t('Blank leaves it unread') });
  key.element.hidden = true;
  field.element.addEventListener('change', () => (key.element.hidden = field.value() !== DETAIL));
  const removal = button(t('Remove'), remove, { icon: 'close', look: 'icon' });
  return {
    element: h('div', 'row confirm', field.element, key.element, attribute.element, removal),
    value: () => ({
      field: field.value() === DETAIL ? DETAIL + (key.value() ?? '') : field.value(),
      attribute: attribute.value() ?? '',
    }),
  };
}

/** @returns {Field<object[] | null>} */
function attributesField() {
  /** @type {ReturnType<typeof attributeRow>[]} */
  let rows = [];
  const list = h('div', 'fields');
  const changed = () => list.dispatchEvent(new Event('input', { bubbles: true }));
  function addRow() {
    const row = attributeRow(() => {
      rows = rows.filter((other) => other !== row);
      row.element.remove();
      add.focus();
      changed();
    });
    rows.push(row);
    list.append(row.element);
    row.element.querySelector('select')?.focus();
    changed();
  }
  const add = button(t('Read a field from another attribute'), addRow, { icon: 'plus' });
  return {
    element: fieldGroup(t('Attributes'), list, h('div', 'row', add)),
    value: () => (rows.length ? rows.map((row) => row.value()) : null),
  };
}

/** @param {string | undefined} address @returns {ProviderFields} */
function ldapFields(address) {
  const basic = {
    url: required(t('Address of the server'), address, 'ldaps://ldap.example.com'),
    baseDn: required(t('Base DN'), '', 'dc=example,dc=com'),
    bindDn: required(t('Account (bind DN)'), '', 'cn=orgline,dc=example,dc=com'),
    password: secretField(t('Password')),
  };
  // On at first, so that a forgotten tick never sends the password in the clear.
  const startTls = checkbox(t('Encrypt an ldap:// connection with StartTLS'), true);
  const labels = {
    personFilter: t('Filter for people'),
    unitFilter: t('Filter for units'),
    groupFilter: t('Filter for groups'),
    pageSize: t('Entries to a page'),
    caCertificate: t('Certificates to trust (PEM)'),
    attributes: t('Attributes'),
  };
  const optional = {
    personFilter: textField(labels.personFilter),
    unitFilter: textField(labels.unitFilter),
    groupFilter: textField(labels.groupFilter),
    pageSize: textField(labels.pageSize, '', { type: 'number', min: 1, placeholder: '500' }),
    caCertificate: textArea(labels.caCertificate),
    attributes: attributesField(),
  };
  optional.caCertificate.element.classList.add('whole');
  optional.attributes.element.classList.add('whole');
  const more = h(
    'details',
    { open: Boolean(address) },
    h('summary', {}, t('Filters, certificates and attributes')),
    h('div', 'columns', elementsOf(optional)),
  );
  function value() {
    const isPlain = /^ldap:/i.test(basic.url.value() ?? '');
    const pageSize = Number(optional.pageSize.value()) || null;
    return { ldap: { ...valuesOf(basic), ...valuesOf(optional), pageSize, startTls: isPlain && startTls.value() } };
  }
  return {
    element: h('div', 'fields', h('div', 'columns', elementsOf(basic)), startTls.element, more),
    value,
    defaults: () =>
      Object.entries(labels).flatMap(([name, label]) => (valuesOf(optional)[name] === null ? [label] : [])),
  };
}

/** @param {string} name @param {Record<string, Field<unknown>>} credentials @param {string | undefined} address @returns {ProviderFields} */
function vendorFields(name, credentials, address) {
  const baseUrl = textField(t('Address of the server'), address, { placeholder: t('Blank for the vendor’s own') });
  const fields = { ...credentials, baseUrl };
  return {
    element: h('div', 'columns', elementsOf(fields)),
    value: () => ({ [name]: valuesOf(fields) }),
    defaults: () => [],
  };
}

/** @param {SourceKind} kind @param {string} [address] that of the source that is being edited */
export function providerFields(kind, address) {
  if (kind === 'LDAP') return ldapFields(address);
  if (kind === 'WECOM')
    return vendorFields(
      'wecom',
      { corpId: required(t('Company ID (CorpID)')), secret: secretField(t('The app’s secret')) },
      address,
    );
  return vendorFields(
    'dingtalk',
    { appKey: required(t('The app’s key (AppKey)')), appSecret: secretField(t('The app’s secret')) },
    address,
  );
}
