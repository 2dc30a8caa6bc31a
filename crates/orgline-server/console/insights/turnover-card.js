import { formatDay, formatNumber, t } from '../app/i18n.js';
import { endOfDay } from '../time/moment.js';
import { section } from '../ui/controls.js';
import { h, svg } from '../ui/dom.js';
import { region } from '../ui/region.js';
import { nothing } from '../ui/states.js';
import { figureTable, keyFigures } from './figures.js';
import { dayCount } from './periods.js';
import { bar, label, MOST_LABELLED, plot } from './plot.js';
import { turnoverReader } from './turnover.js';

/** @import { Axes, Drawing } from './plot.js' */
/** @import { Question, Stretch, Turnover } from './turnover.js' */

/** @param {string} day */
const dayName = (day) => formatDay(endOfDay(day));

/** @param {Stretch[]} stretches @param {'joiners' | 'leavers'} kind */
const total = (stretches, kind) => stretches.reduce((sum, stretch) => sum + stretch[kind], 0);

/** @param {Turnover} turnover */
const byColumn = ({ periods, stretches }) =>
  periods.map((_, index) => stretches.filter(({ column }) => column === index));

/** Where a stretch ends on the time axis, in columns. @param {Turnover} turnover @param {Stretch} stretch */
function endOf({ periods, stretches }, stretch) {
  const period = periods[stretch.column];
  const isCut = stretches.findLast(({ column }) => column === stretch.column) !== stretch;
  if (!period || !isCut) return stretch.column + 1;
  return stretch.column + (dayCount(period.first, stretch.last) - 0.5) / dayCount(period.first, period.last);
}

/** What the two plots share. @param {Turnover} turnover @param {(stretch: Stretch) => string} inWords */
function timeAxis(turnover, inWords) {
  const columns = byColumn(turnover);
  const latest = turnover.stretches.findLast(({ planned }) => !planned);
  const looksAhead = turnover.stretches.some(({ planned }) => planned);
  /** @param {Stretch} stretch */
  const said = (stretch) =>
    stretch.planned ? t('planned: {figures}', { figures: inWords(stretch) }) : inWords(stretch);
  return {
    columns: turnover.periods.map(({ tick, label: name }, index) => ({
      tick,
      reading: [name, ...(columns[index] ?? []).map(said)].join(' · '),
    })),
    start: latest?.column,
    future: looksAhead ? { at: latest ? endOf(turnover, latest) : 0, label: t('Planned') } : undefined,
  };
}

/** @param {Turnover} turnover @returns {Drawing} */
function headcountLine(turnover) {
  const { opening, stretches } = turnover;
  /** @param {Axes} axes */
  function marks({ x, y, columns }) {
    const points = stretches.map((stretch) => ({
      cx: x(endOf(turnover, stretch)),
      cy: y(stretch.headcount),
      look: stretch.planned ? 'planned' : '',
    }));
    const lines = points.map(({ cx, cy, look }, index) => {
      const { cx: x1, cy: y1 } = points[index - 1] ?? { cx: x(0), cy: y(opening) };
      return svg('line', { class: `curve ${look}`, x1, y1, x2: cx, y2: cy });
    });
    const dots = points.map(({ cx, cy, look }) => svg('circle', { class: `dot ${look}`, cx, cy, r: '3.5' }));
    return columns > MOST_LABELLED ? lines : [...lines, ...dots];
  }
  return {
    ...timeAxis(turnover, ({ headcount, last }) =>
      t('{n} person on {date}|{n} people on {date}', { n: headcount, date: dayName(last) }),
    ),
    values: [opening, ...stretches.map(({ headcount }) => headcount)],
    marks,
  };
}

/** Joiners stand on the axis and leavers hang from it, so that colour is not all that tells them apart. @param {Turnover} turnover @returns {Drawing} */
function turnoverBars(turnover) {
  const columns = byColumn(turnover);
  /** @param {Axes} axes @param {Stretch[]} stretches of one column @param {'joiners' | 'leavers'} kind */
  function stack(axes, stretches, kind) {
    const [sign, tone, dy] = kind === 'joiners' ? [1, 'added', '-4'] : [-1, 'removed', '12'];
    const column = stretches[0]?.column ?? 0;
    const marks = [];
    let reached = 0;
    for (const { planned, [kind]: count } of stretches) {
      if (count) marks.push(bar(axes, column, reached, reached + sign * count, planned ? `${tone} planned` : tone));
      reached += sign * count;
    }
    const place = { class: 'value', x: axes.x(column + 0.5), y: axes.y(reached), dy };
    if (reached && axes.columns <= MOST_LABELLED) marks.push(label(formatNumber(Math.abs(reached)), place));
    return marks;
  }
  return {
    ...timeAxis(turnover, ({ joiners, leavers }) => t('{joiners} joined, {leavers} left', { joiners, leavers })),
    values: [1, -1, ...columns.flatMap((stretches) => [total(stretches, 'joiners'), -total(stretches, 'leavers')])],
    marks: (axes) => columns.flatMap((part) => [...stack(axes, part, 'joiners'), ...stack(axes, part, 'leavers')]),
  };
}

/** What has happened so far. A range that lies wholly ahead has nothing to tell. @param {Turnover} turnover */
function summary({ opening, stretches }) {
  const past = stretches.filter(({ planned }) => !planned);
  const latest = past.at(-1);
  if (!latest) return null;
  return keyFigures([
    [t('Headcount at the start'), opening],
    [t('Joiners'), total(past, 'joiners')],
    [t('Leavers'), total(past, 'leavers')],
    [t('Headcount on {date}', { date: dayName(latest.last) }), latest.headcount],
  ]);
}

/** @param {() => Question} question @param {HTMLElement} controls @param {(turnover: Turnover) => void} shown */
export function turnoverCard(question, controls, shown) {
  const read = turnoverReader();
  const drawHeadcount = plot(t('Headcount'));
  const drawTurnover = plot(t('Joiners and leavers'));
  const drawTable = figureTable('headcount');

  /** @param {Turnover} turnover @param {string | null} unit */
  function render(turnover, unit) {
    const { stretches, startsWithRecords, first, last } = turnover;
    const rows = stretches.map((stretch) => [
      stretch.first,
      stretch.last,
      stretch.planned ? t('Planned') : t('Actual'),
      stretch.joiners,
      stretch.leavers,
      stretch.headcount,
    ]);
    const headings = [t('First day'), t('Last day'), t('Basis'), t('Joiners'), t('Leavers'), t('Headcount')];
    const notes = [
      unit !== null && t('Moves into and out of the unit count as joining and leaving.'),
      startsWithRecords &&
        t('The records begin on {date}. Those who were there then are not counted as joiners.', {
          date: dayName(first),
        }),
    ].filter(Boolean);
    const key = [h('span', 'swatch added', t('Joiners')), h('span', 'swatch removed', t('Leavers'))];
    return h(
      'div',
      'plots',
      summary(turnover),
      h('section', {}, h('h3', {}, t('Headcount')), drawHeadcount(headcountLine(turnover))),
      h(
        'section',
        {},
        h('div', 'row wrap', h('h3', 'grow', t('Joiners and leavers')), key),
        drawTurnover(turnoverBars(turnover)),
      ),
      notes.length > 0 && h('p', 'muted small', notes.join(' ')),
      drawTable(headings, rows, [unit, first, last]),
    );
  }

  async function load() {
    const asked = question();
    const turnover = await read(asked);
    if (turnover) shown(turnover);
    return { turnover, unit: asked.unit };
  }

  const content = region(load, ({ turnover, unit }) =>
    turnover ? render(turnover, unit) : nothing(t('Nothing is recorded yet. Import a file, or add people.')),
  );
  return { card: section(t('Headcount over time'), [controls, content.element]), content };
}
