// A time axis that many rows share, and a row's bars on it.

import { formatMonth, formatShortDay, formatTime } from '../app/i18n.js';
import { locale } from '../app/preferences.js';
import { clamp, h } from '../ui/dom.js';

const MOST_TICKS = 8;
/** A label this near to an end would overhang the axis. */
const MARGIN = 0.04;

const clock = new Intl.DateTimeFormat(locale, { timeStyle: 'short' });
const years = new Intl.DateTimeFormat(locale, { year: 'numeric' });

/** The calendar's units, finest first: where each stands among a date's parts, and the strides that look round. */
const UNITS = [
  { part: 4, strides: [1, 5, 15, 30], format: clock.format },
  { part: 3, strides: [1, 3, 6], format: clock.format },
  { part: 2, strides: [1, 2, 7, 14], format: formatShortDay },
  { part: 1, strides: [1, 2, 3, 6], format: formatMonth },
  { part: 0, strides: [1, 2, 5, 10, 50, 500], format: years.format },
];

/** The round times inside a span, but no more than it takes to tell that they are too many. @param {Date} start @param {Date} end @param {number} part @param {number} stride */
function roundTimes(start, end, part, stride) {
  const parts = [start.getFullYear(), start.getMonth(), start.getDate() - 1, start.getHours(), start.getMinutes()];
  const round = parts.map((value, index) => (index < part ? value : index > part ? 0 : value - (value % stride)));
  const times = Array.from({ length: MOST_TICKS + 1 }, (_, count) => {
    const [year = 0, month = 0, day = 0, hour, minute] = round.with(part, (round[part] ?? 0) + (count + 1) * stride);
    return new Date(year, month, day + 1, hour, minute);
  });
  return times.filter((time) => time < end);
}

/** @param {Date} start @param {Date} end */
function ticksBetween(start, end) {
  for (const { part, strides, format } of UNITS) {
    for (const stride of strides) {
      const times = roundTimes(start, end, part, stride);
      if (times.length <= MOST_TICKS) return times.map((time) => ({ time, label: format(time) }));
    }
  }
  return [];
}

/** @param {Date} start @param {Date} end @param {string[]} labels of the two ends */
export function timeAxis(start, end, labels) {
  /** @param {Date | string} time */
  const placeOf = (time) => clamp((+new Date(time) - +start) / Math.max(1, +end - +start), 0, 1);
  const ticks = ticksBetween(start, end)
    .map(({ time, label }) => ({ vars: { place: placeOf(time) }, label }))
    .filter(({ vars }) => vars.place > MARGIN && vars.place < 1 - MARGIN);

  /** @param {{ from?: string, to?: string }} times none for an end that lies beyond the axis */
  function bar({ from, to }) {
    return h('b', {
      class: [!from && 'open-start', !to && 'open-end'].filter(Boolean).join(' '),
      title: `${from ? formatTime(from) : labels[0]} → ${to ? formatTime(to) : labels[1]}`,
      vars: { start: from ? placeOf(from) : 0, end: to ? placeOf(to) : 1 },
    });
  }

  return {
    // The rows say the same in words, so a screen reader passes over the picture.
    element: h(
      'div',
      { class: 'time-axis', 'aria-hidden': 'true' },
      h(
        'div',
        'row spread',
        labels.map((label) => h('strong', {}, label)),
      ),
      h(
        'div',
        'graduation',
        ticks.map(({ vars, label }) => h('span', { vars }, label)),
      ),
    ),
    /** @param {Parameters<typeof bar>[0][]} bars */
    lane: (bars) =>
      h(
        'div',
        { class: 'lane', 'aria-hidden': 'true' },
        ticks.map(({ vars }) => h('i', { vars })),
        bars.map(bar),
      ),
  };
}
