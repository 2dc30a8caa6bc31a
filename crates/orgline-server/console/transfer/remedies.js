// What each of the server's hints is called on this page, and what following it does.

import { t } from '../app/i18n.js';
import { may } from '../app/session.js';
import { fieldLabel, kindWith } from './fields.js';
import { addressOf } from './mapping.js';

/** @import { Hint, Remedy } from './hints.js' */
/** @import { Reading } from './reading.js' */

/**
 * @typedef {object} Controls
 * @property {Reading} reading
 * @property {(name: string) => unknown} focus goes to the control of that name
 * @property {(name: string) => unknown} tick checks the box of that name
 * @property {(name: string) => unknown} setCompany
 * @property {() => unknown} changed is told that the reading was altered
 */

export const FULL = t('The file is everyone: disable the people who are not in it');
export const SKIP = t('Skip the rows and links that have problems');

/** The table that a hint is about, and the columns that it joins with plus signs. @param {Reading} reading @param {string} field @param {string} text */
function locate({ tables }, field, text) {
  const suited = tables.filter(({ fields }) => fields.includes(field));
  for (const table of suited.length ? suited : tables) {
    const addresses = table.columns.map((column) => addressOf(table, column));
    const parts = addresses.includes(text) ? [text] : text.split('+').filter(Boolean);
    const found = parts.map((part) => table.columns[addresses.indexOf(part)] ?? table.columns[Number(part) - 1]);
    if (found.every((column) => column !== undefined))
      return { kind: table.kind, columns: found.map((column) => addressOf(table, column)) };
  }
  return { kind: null, columns: text ? [text] : [] };
}

/** @param {string} field @param {string} column */
function mapLabel(field, column) {
  if (field === 'drop') return t('Leave out “{column}”', { column });
  if (field === 'attribute') return t('Keep “{column}” as an attribute', { column });
  const label = fieldLabel(field);
  return column ? t('Read “{column}” as {field}', { column, field: label }) : t('Do without {field}', { field: label });
}

/** @param {'active' | 'inactive'} meaning @param {string} text */
function statusLabel(meaning, text) {
  if (text === 'blank' && meaning === 'inactive') return t('An empty status means disabled');
  return meaning === 'active' ? t('“{text}” means enabled', { text }) : t('“{text}” means disabled', { text });
}

/** @param {Hint} hint @param {Controls} controls @returns {Remedy} */
export function remedyFor({ flag, key, value }, { reading, focus, tick, setCompany, changed }) {
  const text = value ?? '';
  /** @param {string} label @param {() => unknown} alter */
  const altering = (label, alter) => ({ label, run: () => (alter(), changed()) });
  /** @param {string} label */
  const pointing = (label) => ({ label, run: () => focus(label) });

  switch (flag) {
    case 'map': {
      if (!key || text === 'COLUMN')
        return { label: t('The drop-down over a column'), run: () => focus(t('How the columns are read')) };
      const { kind, columns } = locate(reading, key, text);
      return altering(mapLabel(key, columns.join(' + ')), () => reading.assign(kind ?? kindWith(key), key, columns));
    }
    case 'empty': {
      const values = { column: key ?? '', text };
      const label = text
        ? t('“{text}” means none in “{column}”', values)
        : t('Take “{column}” as it is written', values);
      return altering(label, () => reading.list('empty', `${key}=${text}`, true));
    }
    case 'active':
    case 'inactive':
      return altering(statusLabel(flag, text), () => {
        reading.list('active', text, flag === 'active');
        reading.list('inactive', text, flag === 'inactive');
      });
    case 'private':
      if (!may('ADMIN')) return { label: t('Ask an administrator to make “{column}” private', { column: text }) };
      return altering(t('Make “{column}” private', { column: text }), () => reading.list('private', text, true));
    case 'as':
      return altering(
        text === 'units' ? t('Each row is a unit') : t('Each row is a person'),
        () => (reading.forced.as = text),
      );
    case 'sheet':
      return altering(t('Read the sheet “{text}”', { text }), () => (reading.mapping.sheet = text));
    case 'encoding':
      if (text === 'NAME') return pointing(t('Encoding'));
      return altering(t('Read the text as {text}', { text }), () => {
        reading.forced.encoding = reading.mapping.encoding = text;
      });
    case 'separator': {
      const label = text === 'none' ? t('Read no paths') : t('Split paths at “{text}”', { text });
      return altering(label, () => (reading.mapping.separator = text));
    }
    case 'list-separator': {
      const label = text === 'none' ? t('One unit to a cell') : t('Split lists at “{text}”', { text });
      return altering(label, () => (reading.mapping.listSeparator = text));
    }
    case 'keep-brackets':
      return altering(t('Brackets are part of a name'), () => (reading.mapping.keepBrackets = true));
    case 'company':
      if (text === 'NAME') return pointing(t('Name of the company'));
      return { label: t('Put them in {name}', { name: text }), run: () => setCompany(text) };
    case 'under':
      return pointing(t('Put it under'));
    case 'full':
      return { label: t('The file is everyone'), run: () => tick(FULL) };
    default:
      return { label: t('Skip the problems'), run: () => tick(SKIP) };
  }
}
