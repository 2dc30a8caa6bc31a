// The numbers beside a plot: a few large ones, and all of them as a table and as a file.

import { formatNumber, t } from '../app/i18n.js';
import { saveAs } from '../transfer/download.js';
import { button, table } from '../ui/controls.js';
import { fill, h } from '../ui/dom.js';

/** @typedef {(string | number)[][]} Cells */

/** @param {[label: string, value: number][]} figures */
export const keyFigures = (figures) =>
  h(
    'div',
    'figures',
    figures.map(([label, value]) => h('div', {}, h('strong', {}, formatNumber(value)), h('small', {}, label))),
  );

/** No cell holds a user's text, so none can be taken for a formula. @param {Cells} rows */
function csvFile(rows) {
  /** @param {string | number} cell */
  const quoted = (cell) => (/[",\n]/.test(String(cell)) ? `"${String(cell).replaceAll('"', '""')}"` : cell);
  const lines = rows.map((cells) => `${cells.map(quoted).join(',')}\r\n`);
  // Excel needs the byte order mark to read UTF-8.
  return new Blob(['\uFEFF', ...lines], { type: 'text/csv' });
}

/** A table that stays open or closed while its figures change, and the button that saves it. @param {string} subject names the file */
export function figureTable(subject) {
  const content = h('div');
  const details = h('details', 'figure-table', h('summary', {}, t('The figures as a table')), content);
  /** @type {{ rows: Cells, name: string }} */
  let file = { rows: [], name: '' };
  const download = button(t('Download CSV'), () => saveAs(csvFile(file.rows), file.name), {
    icon: 'download',
    look: 'quiet',
  });

  /** @param {string[]} headings @param {Cells} rows @param {(string | null)[]} about the rest of the file's name */
  return (headings, rows, about) => {
    const name = ['orgline', subject, ...about.filter(Boolean)].join('-').replace(/[^\p{L}\p{N}-]+/gu, '_');
    file = { rows: [headings, ...rows], name: `${name}.csv` };
    const texts = rows.map((cells) => cells.map((cell) => (typeof cell === 'number' ? formatNumber(cell) : cell)));
    const drawn = table(headings, texts);
    // On a phone it scrolls sideways, which the keyboard must be able to do.
    drawn.tabIndex = 0;
    fill(content, drawn);
    return h('div', 'figure-foot', details, download);
  };
}
