// One file, and all that has been said about how to read it.

import { hidingField, kindWith } from './fields.js';
import { readColumns } from './job.js';
import { addressOf, corrected, keysAsTable, plain } from './mapping.js';
import { isAlike } from './memory.js';

/** @import { Column, Correction, Kind, Mapping, Table } from './mapping.js' */

/** The fields whose columns are joined: the parts of a name, or the levels of a path. */
const JOINED = ['name', 'unit', 'parent', 'path'];

export class Reading {
  /**
   * Apart from the mapping, so that passing over a choice with the arrow keys takes nothing from another column.
   * @type {Map<string, Correction>}
   */
  corrections = new Map();
  /** What holds for this file only. A mapping's own encoding gives way to any text that passes for UTF-8. */
  forced = { as: '', encoding: '' };
  /** @type {Table[]} */
  tables = [];
  /** @type {string[]} */
  sheets = [];
  /** The earlier import that it follows. @type {import('./memory.js').Memory | null} */
  memory = null;

  /** @param {File} file @param {Mapping} [mapping] its company and unit are left out: the page has controls for them */
  constructor(file, mapping = {}) {
    this.file = file;
    /** @type {Mapping} */
    this.mapping = { ...mapping, company: undefined, under: undefined };
  }

  get headers() {
    return this.tables.flatMap(({ columns }) => columns.map(({ header }) => header));
  }

  /** The mapping with its corrections. */
  get whole() {
    // A mapping of one kind would have a workbook's other sheet read as that kind too.
    const hasBoth = ['people', 'units'].every((wanted) => this.tables.some(({ kind }) => kind === wanted));
    const mapping = hasBoth && this.corrections.size ? { people: {}, units: {}, ...this.mapping } : this.mapping;
    return corrected(mapping, this.corrections.values());
  }

  /** As the route `/import` names them. */
  get options() {
    return { ...this.forced, mapping: JSON.stringify(this.whole) };
  }

  /** Asks the server how it now reads the columns. */
  async look() {
    let found = await readColumns(this.file, this.options);
    const { sheet } = this.mapping;
    // A sheet is often named after its month. A mapping may also give its number.
    if (sheet && !found.sheets.includes(sheet) && !found.tables.length) {
      this.mapping.sheet = undefined;
      found = await readColumns(this.file, this.options);
    }
    this.tables = found.tables;
    this.sheets = found.sheets;
  }

  /** JSON has keys in place of columns, and only a preview tells of them. @param {import('./job.js').Report} report */
  takeKeys({ mapping, savedMapping }) {
    /** @type {Mapping} */
    const saved = JSON.parse(savedMapping ?? '{}');
    const kinds = /** @type {const} */ (['units', 'people']).filter((kind) => saved[kind]);
    this.tables = kinds.map((kind) => keysAsTable(kind, saved, mapping));
  }

  /**
   * Reads a field from these columns, or from none.
   * @param {Kind} kind @param {string} field @param {string[]} columns @param {string} [key] a later correction with this key replaces it
   */
  assign(kind, field, columns, key = columns.at(-1) ?? field) {
    this.corrections.delete(`${kind} ${key}`);
    this.corrections.set(`${kind} ${key}`, { kind, field, columns });
  }

  /** A choice in a column's drop-down. @param {Table} table @param {Column} column @param {string} field */
  choose(table, column, field) {
    const others = table.columns.filter((other) => JOINED.includes(field) && other.field === field);
    const joined = [...others.filter(({ number }) => number !== column.number), column];
    if (field !== 'name') joined.sort((one, other) => one.number - other.number);
    const addresses = joined.map((part) => addressOf(table, part));
    this.assign(table.kind ?? kindWith(field), field, addresses, addressOf(table, column));
    column.field = field;
  }

  /** Whether a column can be marked private, or has a mark to take off. @param {Table} table @param {Column} column */
  offersPrivacy(table, column) {
    const canHide = table.kind === 'people' && hidingField(column.field ?? '', column.header) !== null;
    return canHide || this.lists('private', addressOf(table, column));
  }

  /** @param {'empty' | 'private' | 'active' | 'inactive'} list @param {string} text */
  lists(list, text) {
    return this.mapping[list]?.some((listed) => plain(listed) === plain(text)) ?? false;
  }

  /** @param {'empty' | 'private' | 'active' | 'inactive'} list @param {string} text @param {boolean} isListed */
  list(list, text, isListed) {
    /** @param {string} listed */
    const isSame = (listed) => (list === 'empty' ? listed === text : plain(listed) === plain(text));
    const others = (this.mapping[list] ?? []).filter((listed) => !isSame(listed));
    this.mapping[list] = isListed ? [...others, text] : others;
  }
}

/**
 * The reading of a newly chosen file: that of the file before if this is a mended copy, else a remembered one that
 * fits, else the server's own.
 * @param {File} file @param {Reading | null} before @param {import('./memory.js').Memory[]} memories
 */
export async function readingOf(file, before, memories) {
  const earlier = memories.map((memory) => ({ headers: memory.headers, mapping: memory.mapping, memory }));
  const candidates = before
    ? [{ headers: before.headers, mapping: before.whole, memory: before.memory }, ...earlier]
    : earlier;
  for (const { headers, mapping, memory } of candidates) {
    const reading = new Reading(file, mapping);
    await reading.look();
    reading.memory = memory;
    if (isAlike(headers, reading.headers)) return reading;
  }
  const fresh = new Reading(file);
  await fresh.look();
  return fresh;
}
