// The file's first values, under a drop-down for each column that says what it is read as.

import { t } from '../app/i18n.js';
import { may } from '../app/session.js';
import { badge } from '../ui/controls.js';
import { h, refill } from '../ui/dom.js';
import { choice } from '../ui/form.js';
import { fieldLabel, FIELDS, hidingField, OTHER_USES } from './fields.js';
import { addressOf } from './mapping.js';

/** @import { Column, Table } from './mapping.js' */
/** @import { Reading } from './reading.js' */

/** @param {Column} column */
const titleOf = ({ header, number }) => header || t('Column {n}', { n: number });

/** @param {Table} table */
function usesIn({ fields }) {
  const offered = fields.length ? fields : Object.keys(FIELDS);
  const ordered = [...Object.keys(FIELDS).filter((field) => offered.includes(field)), ...offered];
  return [...new Set([...Object.keys(OTHER_USES), ...ordered])];
}

/** @param {Table} table */
function captionOf({ sheet, kind, rows }) {
  const count = rows === null ? null : t('{n} row|{n} rows', { n: rows });
  return [sheet, kind && { people: t('People'), units: t('Units') }[kind], count].filter(Boolean).join(' · ');
}

/** @param {string[]} privateFields @param {Column} column */
function isPrivateAlready(privateFields, { field, header }) {
  const name = hidingField(field ?? '', header)?.toLowerCase() ?? '';
  const names = name.startsWith('attributes.') ? [name, 'attributes.*'] : [name];
  return privateFields.some((held) => names.includes(held.toLowerCase()));
}

/**
 * One column's controls. They outlive each answer of the server, which would otherwise close an open drop-down.
 * @param {Table} table @param {Column} column @param {Reading} reading @param {() => void} changed
 */
function heading(table, column, reading, changed) {
  const title = titleOf(column);
  const uses = h(
    'select',
    { 'aria-label': t('Read “{column}” as', { column: title }) },
    h('option', { value: '', disabled: true, hidden: true }, t('Choose…')),
    usesIn(table).map((field) => h('option', { value: field }, fieldLabel(field, table.kind))),
  );
  const hide = h('input', { type: 'checkbox', 'aria-label': t('Make “{column}” private', { column: title }) });
  const [offer, mark] = [h('label', 'check', hide, t('Private')), badge(t('Private'), 'accent')];
  const element = h('th', { scope: 'col' }, uses, h('div', 'row spread', h('strong', {}, title), offer, mark));
  uses.addEventListener('change', () => {
    reading.choose(table, column, uses.value);
    changed();
  });
  hide.addEventListener('change', () => {
    reading.list('private', addressOf(table, column), hide.checked);
    changed();
  });

  /** @param {Table} latest @param {Column} same this column in it @param {string[]} privateFields */
  function update(latest, same, privateFields) {
    [table, column] = [latest, same];
    // An export has a column that tells units from people, and that is no field.
    uses.value = usesIn(table).includes(column.field ?? '') ? (column.field ?? '') : '';
    element.dataset.use = uses.value;
    hide.checked = reading.lists('private', addressOf(table, column));
    const isPrivate = table.kind === 'people' && isPrivateAlready(privateFields, column);
    offer.hidden = isPrivate || !may('ADMIN') || !reading.offersPrivacy(table, column);
    mark.hidden = !offer.hidden || !(isPrivate || hide.checked);
  }
  return { element, update };
}

/** @param {Table} table @param {HTMLElement[]} headings */
function grid(table, headings) {
  // A list for each column, since values side by side need not come from one row.
  const cells = table.columns.map(({ values }) =>
    h(
      'td',
      {},
      h(
        'ul',
        {},
        values.map((value) => h('li', { title: value }, value)),
      ),
    ),
  );
  return h(
    'div',
    {},
    h('h3', {}, captionOf(table)),
    h('div', 'table sample', h('table', {}, h('thead', {}, h('tr', {}, headings)), h('tbody', {}, h('tr', {}, cells)))),
  );
}

/** Which sheet to read, and what its rows are. @param {Reading} reading @param {() => void} changed */
function tableChoices(reading, changed) {
  const names = Object.fromEntries(reading.sheets.map((name, index) => [`sheet ${index}`, name]));
  const chosen = `sheet ${reading.sheets.indexOf(reading.mapping.sheet ?? '')}`;
  const sheet = choice(t('Sheet'), { '': t('Decide from the file'), ...names }, chosen);
  sheet.element.addEventListener('change', () => {
    reading.mapping.sheet = names[sheet.value()];
    reading.corrections.clear();
    changed();
  });
  const kinds = { '': t('Decide from the file'), people: t('A person'), units: t('A unit') };
  const kind = choice(t('Each row is'), kinds, reading.forced.as);
  kind.element.addEventListener('change', () => {
    reading.forced.as = kind.value();
    changed();
  });
  return h('div', 'columns', reading.sheets.length > 1 && sheet.element, kind.element);
}

/** @param {() => void} changed */
export function columnsPart(changed) {
  const element = h('section', { class: 'fields', 'aria-label': t('How the columns are read'), tabindex: -1 });
  /** @type {{ reading: Reading, shape: string, headings: ReturnType<typeof heading>[][] } | null} */
  let drawn = null;

  /** @param {Reading} reading @param {string} shape */
  function draw(reading, shape) {
    const { tables } = reading;
    const headings = tables.map((table) => table.columns.map((column) => heading(table, column, reading, changed)));
    const advice = t(
      'These are the first different values of each column. Correct any column that is misread. Several columns can make up a name or a unit’s path.',
    );
    refill(element, [
      tableChoices(reading, changed),
      tables.map((table, index) => grid(table, headings[index]?.map((made) => made.element) ?? [])),
      tables.length > 0 && h('small', {}, advice),
    ]);
    return { reading, shape, headings };
  }

  /** @param {Reading | null} reading @param {string[]} [privateFields] */
  function show(reading, privateFields = []) {
    element.hidden = !reading;
    if (!reading) return;
    const parts = [reading.tables, reading.sheets, reading.mapping.sheet, reading.forced.as];
    const shape = JSON.stringify(parts, (name, value) => (name === 'field' ? undefined : value));
    if (drawn?.reading !== reading || drawn.shape !== shape) drawn = draw(reading, shape);
    for (const [index, table] of reading.tables.entries())
      table.columns.forEach((column, place) => drawn?.headings[index]?.[place]?.update(table, column, privateFields));
  }
  show(null);
  return { element, show };
}
