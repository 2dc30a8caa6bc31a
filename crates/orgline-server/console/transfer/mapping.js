// A mapping as the server saves and takes it, and the user's corrections to it.

import { t } from '../app/i18n.js';
import { FIELDS } from './fields.js';

/** @typedef {'people' | 'units'} Kind */
/** @typedef {Record<string, string | string[] | { given: string, family: string[] }>} Fields each field's columns */

/**
 * @typedef {object} Mapping
 * @property {Fields} [people]
 * @property {Fields} [units]
 * @property {string[]} [empty]
 * @property {string[]} [private]
 * @property {string[]} [active]
 * @property {string[]} [inactive]
 * @property {string} [separator]
 * @property {string} [listSeparator]
 * @property {string} [sheet]
 * @property {string} [encoding]
 * @property {string} [under]
 * @property {string} [company]
 * @property {boolean} [keepBrackets]
 */

/** @typedef {{ kind: Kind, field: string, columns: string[] }} Correction */
/** @typedef {{ number: number, header: string, field: string | null, values: string[] }} Column */
/** @typedef {{ sheet: string | null, kind: Kind | null, rows: number | null, fields: string[], columns: Column[] }} Table */

/** The uses that any number of columns can have. */
const SHARED = ['attribute', 'drop'];

/** As the server compares headers. @param {string} header */
export const plain = (header) => header.toLowerCase().replace(/[^\p{L}\p{N}]/gu, '') || header;

/** A mapping names a column by its header, or by its number where that would not do. @param {Table} table @param {Column} column */
export function addressOf({ columns }, column) {
  const isFirst = columns.find(({ header }) => header === column.header) === column;
  return isFirst && column.header ? column.header : String(column.number);
}

/** @param {Fields[string] | undefined} entry */
const columnsOf = (entry = []) =>
  typeof entry === 'object' && 'given' in entry ? [entry.given, ...entry.family] : [entry].flat();

/** @param {Fields} fields @param {Correction} correction @returns {Fields} */
function withCorrection(fields, { field, columns }) {
  const taken = columns.map(plain);
  /** @type {Fields} */
  const result = {};
  for (const [name, entry] of Object.entries(fields)) {
    const left = columnsOf(entry).filter((column) => !taken.includes(plain(column)));
    if (left.length === columnsOf(entry).length) result[name] = entry;
    else if (left.length) result[name] = left;
  }
  return { ...result, [field]: SHARED.includes(field) ? [...columnsOf(result[field]), ...columns] : columns };
}

/** @param {Mapping} mapping @param {Iterable<Correction>} corrections */
export function corrected(mapping, corrections) {
  const result = { ...mapping };
  for (const correction of corrections)
    result[correction.kind] = withCorrection(result[correction.kind] ?? {}, correction);
  return result;
}

/** The first of the uses that the server reports for a column, as a mapping names it. @param {string} uses */
export const useOf = (uses) => uses.replace(/,.*/, '').replace('dropped', 'drop');

/**
 * The keys of one kind of object in a JSON file, as a table with no values.
 * @param {Kind} kind @param {Mapping} saved @param {{ column: string, field: string }[]} keys those of both kinds
 * @returns {Table}
 */
export function keysAsTable(kind, saved, keys) {
  /** @param {Fields | undefined} fields @param {string} key */
  const fieldOf = (fields, key) =>
    Object.entries(fields ?? {}).find(([, entry]) => columnsOf(entry).includes(key))?.[0];
  const other = saved[kind === 'people' ? 'units' : 'people'];
  const headers = [...new Set(keys.map(({ column }) => column))];
  const columns = headers
    .filter((header) => fieldOf(saved[kind], header) || !fieldOf(other, header))
    .map((header, index) => {
      const uses = keys.filter(({ column }) => column === header).map(({ field }) => useOf(field));
      const field = uses.find((use) => columnsOf(saved[kind]?.[use]).includes(header)) ?? uses[0] ?? null;
      return { number: index + 1, header, field, values: [] };
    });
  return { sheet: null, kind, rows: null, fields: Object.keys(FIELDS), columns };
}

/** @param {unknown} value */
const isText = (value) => typeof value === 'string';
/** @param {unknown} value */
const isList = (value) => Array.isArray(value) && value.every(isText);
/** @param {unknown} value @returns {value is object} */
const isObject = (value) => typeof value === 'object' && value !== null && !Array.isArray(value);
/** @param {any} entry */
const isEntry = (entry) => isText(entry) || isList(entry) || (isText(entry?.given) && isList(entry.family));

/** @param {[string, unknown]} setting */
function isSetting([name, value]) {
  if (['people', 'units'].includes(name)) return isObject(value) && Object.values(value).every(isEntry);
  if (['empty', 'private', 'active', 'inactive'].includes(name)) return isList(value);
  if (name === 'keepBrackets') return typeof value === 'boolean';
  return ['separator', 'listSeparator', 'sheet', 'encoding', 'under', 'company'].includes(name) && isText(value);
}

/** @param {File} file @returns {Promise<Mapping>} */
export async function mappingIn(file) {
  const mapping = await new Response(file).json().catch(() => null);
  if (isObject(mapping) && Object.entries(mapping).every(isSetting)) return mapping;
  throw new Error(t('{name} is not a mapping that an import saved.', { name: file.name }));
}
