import { formatNumber, formatTime, t } from '../app/i18n.js';
import { dayOf } from '../time/moment.js';
import { badge, button, section } from '../ui/controls.js';
import { h } from '../ui/dom.js';
import { contextOf, nodeRow } from '../ui/nodes.js';
import { region } from '../ui/region.js';
import { nothing } from '../ui/states.js';
import { figureTable, keyFigures } from './figures.js';
import { bar, label, plot } from './plot.js';
import { spansReader, WIDEST_COLUMN } from './spans.js';

/** @import { Drawing } from './plot.js' */
/** @import { Spans } from './spans.js' */

/** @param {number} column */
const spanName = (column) => (column + 1 === WIDEST_COLUMN ? `${WIDEST_COLUMN}+` : String(column + 1));

/** @param {number[]} managers @returns {Drawing} */
function histogram(managers) {
  return {
    columns: managers.map((n, column) => ({
      tick: spanName(column),
      reading: `${t('Direct reports: {span}', { span: spanName(column) })} · ${t('{n} manager|{n} managers', { n })}`,
    })),
    start: managers.indexOf(Math.max(...managers)),
    values: [0, ...managers],
    marks: (axes) =>
      managers.flatMap((count, column) => {
        const place = { class: 'value', x: axes.x(column + 0.5), y: axes.y(count), dy: '-4' };
        return count ? [bar(axes, column, 0, count, 'accent'), label(formatNumber(count), place)] : [];
      }),
  };
}

/** @param {Spans['widest']} widest */
function widestList(widest) {
  const rows = widest.map(({ person, span }) =>
    nodeRow(person, contextOf(person), badge(t('{n} report|{n} reports', { n: span }))),
  );
  return h('section', {}, h('h3', {}, t('The widest spans')), h('ul', 'list', rows));
}

/** @param {() => string | null} chosenUnit */
export function spansCard(chosenUnit) {
  const reader = spansReader();
  const drawPlot = plot(t('Managers by number of direct reports'));
  const drawTable = figureTable('spans');

  function countAgain() {
    reader.forget();
    return content.reload();
  }

  /** @param {number} time */
  const staleNote = (time) =>
    h(
      'div',
      { class: 'row wrap', role: 'status' },
      h('span', 'muted', t('Counted on {time}. The directory has changed since.', { time: formatTime(time) })),
      button(t('Count again'), countAgain),
    );

  /** @param {Spans} spans @param {string | null} unit */
  function figures({ managers, count, median, mean, widest, time }, unit) {
    const rows = managers.map((n, column) => [spanName(column), n]);
    return [
      keyFigures([
        [t('Managers'), count],
        [t('Median span'), median],
        [t('Average span'), Math.round(mean * 10) / 10],
        [t('Widest span'), widest[0]?.span ?? 0],
      ]),
      h(
        'div',
        'beside',
        h('section', {}, h('h3', {}, t('Managers by number of direct reports')), drawPlot(histogram(managers))),
        widestList(widest),
      ),
      drawTable([t('Direct reports'), t('Managers')], rows, [unit, dayOf(new Date(time))]),
    ];
  }

  async function load() {
    const unit = chosenUnit();
    return { unit, ...(await reader.read(unit)) };
  }

  /** @type {ReturnType<typeof region>} */
  const content = region(load, ({ spans, isStale, unit }) =>
    h(
      'div',
      'plots',
      isStale && staleNote(spans.time),
      spans.count ? figures(spans, unit) : nothing(t('Nobody here has direct reports.')),
    ),
  );
  return { card: section(t('Spans of control today'), content.element), content };
}
