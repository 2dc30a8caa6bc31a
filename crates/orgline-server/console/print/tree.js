// The chart and the outline on paper: ordinary flowing text, which the browser can wrap and break into pages.

import { formatNumber, t } from '../app/i18n.js';
import { comparisonCaption } from '../time/caption.js';
import { fullCount, readWhole, wordsOf } from '../tree/whole.js';
import { badge, table } from '../ui/controls.js';
import { fill, h } from '../ui/dom.js';
import { icon } from '../ui/icons.js';
import { MOST_PRINTED_ROWS, printsWhole } from '../ui/paper.js';

/** @import { Model } from '../tree/model.js' */
/** @import { Row } from '../tree/rows.js' */
/** @import { Source } from '../tree/sources.js' */

/** As many levels as fit across an upright page. Deeper ones continue in a figure of their own. */
const MOST_COLUMNS = 5;

/** @param {Row} row */
function headcountOf(row) {
  const { headcount, growth } = wordsOf(row);
  return headcount !== undefined && `${formatNumber(headcount)} ${growth}`.trim();
}

/** @param {Row} row */
function remarksOn(row) {
  const { status, folded } = wordsOf(row);
  return [
    status && badge(status, row.change.mark),
    folded > 0 && h('small', 'folded', t('{n} below, not opened', { n: folded })),
  ];
}

/** @param {Row} row @param {number} [continuedIn] the number of a figure */
function card(row, continuedIn) {
  const { name, detail } = wordsOf(row);
  const headcount = headcountOf(row);
  const looks = [row.change.mark, !row.entry && 'left-out', row.dotted && 'dotted'].filter(Boolean);
  return h(
    'div',
    { class: ['paper-card', ...looks].join(' '), vars: { hue: row.hue } },
    h('strong', {}, name),
    detail && h('small', {}, detail),
    headcount && h('small', 'count', icon('people'), headcount),
    remarksOn(row),
    continuedIn !== undefined && h('b', {}, `→ ${t('Part {n}', { n: continuedIn })}`),
  );
}

/** @param {Row[]} rows */
function chartFigures(rows) {
  const levels = rows.reduce((most, row) => Math.max(most, row.depth + 1), 1);
  const columns = Math.min(levels, MOST_COLUMNS);
  /** The top rows of each figure. It grows as branches run off the page. */
  const figures = [rows.filter((row) => !row.parent)];

  /** @param {Row[]} siblings @param {number} column @returns {HTMLElement} */
  function family(siblings, column) {
    const items = siblings.map((row) => {
      if (!row.children.length) return h('li', {}, card(row));
      if (column < columns) return h('li', {}, card(row), family(row.children, column + 1));
      figures.push([row]);
      return h('li', {}, card(row, figures.length));
    });
    return h('ul', {}, items);
  }

  const drawn = [];
  for (const [index, tops] of figures.entries()) {
    const title = index > 0 && h('h2', {}, t('Part {n}', { n: index + 1 }));
    drawn.push(h('div', { class: 'paper-chart', vars: { columns } }, title, family(tops, 1)));
  }
  return drawn;
}

/** @param {Row[]} rows @param {Source} source */
function outlineTable(rows, source) {
  const headings =
    source.kind === 'unit' ? [t('Unit'), t('Chief'), t('Headcount')] : [t('Name'), t('Job title'), t('All reports')];
  /** @param {Row} row */
  function cells(row) {
    const { name, detail } = wordsOf(row);
    const indented = { class: row.entry ? 'indented' : 'indented left-out', vars: { depth: row.depth } };
    return [
      formatNumber(row.depth + 1),
      h('div', indented, h('strong', {}, name), remarksOn(row)),
      detail,
      headcountOf(row),
    ];
  }
  return table([t('Level'), ...headings], rows.map(cells));
}

/** Stands in for the tree while it is printed. @param {'chart' | 'outline'} form @param {Source} source @param {Model} model */
export function paperTree(form, source, model) {
  const element = h('div', 'paper-only paper-tree');
  /** @type {Row[] | null} */
  let whole = null;
  printsWhole(element, {
    rows: () => fullCount(model.rows()),
    async load() {
      whole = await readWhole(model, {}, MOST_PRINTED_ROWS);
    },
    draw() {
      const rows = whole ?? model.rows();
      const comparison = comparisonCaption();
      const tree = form === 'chart' ? chartFigures(rows) : outlineTable(rows, source);
      fill(element, comparison && h('p', 'muted', comparison), rows.length > 0 && tree);
    },
    restore() {
      whole = null;
      fill(element);
    },
  });
  return element;
}
