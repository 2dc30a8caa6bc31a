// A range of days, cut into the columns of a plot. Days are those of the user's time zone.

import { formatDay, formatMonth, formatShortDay, t } from '../app/i18n.js';
import { dayOf, startOfDay } from '../time/moment.js';
import { BadPeriod } from '../ui/states.js';

/** @typedef {'day' | 'week' | 'month' | 'quarter' | 'year'} Step */
/** @typedef {{ first: string, last: string, label: string, tick: string }} Period its days, both included */

const DAY_MS = 86_400_000;
/** The API takes 200 times: the end of each period, the start of the first, and now. */
const MOST_PERIODS = 198;

/** @param {Date} date */
const quarterOf = (date) => Math.floor(date.getMonth() / 3);
/** @param {Date} date */
const quarterName = (date) =>
  t('Q{quarter} {year}', { quarter: quarterOf(date) + 1, year: String(date.getFullYear()) });
/** @param {Date} date */
const yearName = (date) => String(date.getFullYear());

/** @param {string} day @param {number} count */
export function daysAfter(day, count) {
  const date = startOfDay(day);
  return dayOf(new Date(date.getFullYear(), date.getMonth(), date.getDate() + count));
}

/** The first day of a month. @param {Date} date @param {number} count */
export const monthsAfter = (date, count) => dayOf(new Date(date.getFullYear(), date.getMonth() + count));

/** Counts both. @param {string} first @param {string} last */
export const dayCount = (first, last) => Math.round((+startOfDay(last) - +startOfDay(first)) / DAY_MS) + 1;

/**
 * `next` gives the first day of the following period. A range of up to `mostDays` takes the step by itself.
 * @type {Record<Step, { name: string, mostDays: number, next: (date: Date) => string, label: (date: Date) => string, tick?: (date: Date) => string }>}
 */
export const STEPS = {
  day: {
    name: t('By day'),
    mostDays: 31,
    next: (date) => daysAfter(dayOf(date), 1),
    label: formatDay,
    tick: formatShortDay,
  },
  week: {
    name: t('By week'),
    mostDays: 140,
    // Weeks start on Monday.
    next: (date) => daysAfter(dayOf(date), 7 - ((date.getDay() + 6) % 7)),
    label: (date) => t('Week of {date}', { date: formatDay(date) }),
    tick: formatShortDay,
  },
  month: { name: t('By month'), mostDays: 1100, next: (date) => monthsAfter(date, 1), label: formatMonth },
  quarter: {
    name: t('By quarter'),
    mostDays: 3700,
    next: (date) => monthsAfter(date, 3 - (date.getMonth() % 3)),
    label: quarterName,
  },
  year: {
    name: t('By year'),
    mostDays: Infinity,
    next: (date) => monthsAfter(date, 12 - date.getMonth()),
    label: yearName,
  },
};

/** @param {string} first @param {string} last @param {string | null} stepName any other than a step's chooses one that suits @returns {Period[]} */
export function periodsOf(first, last, stepName) {
  const days = dayCount(first, last);
  const named = Object.entries(STEPS).find(([name]) => name === stepName)?.[1];
  const step = named ?? Object.values(STEPS).find(({ mostDays }) => days <= mostDays) ?? STEPS.year;
  const periods = [];
  for (let day = first; dayCount(day, last) > 0;) {
    if (periods.length === MOST_PERIODS)
      throw new BadPeriod(
        t('That makes more than {n} columns. Choose fewer days or a longer interval.', { n: MOST_PERIODS }),
      );
    const date = startOfDay(day);
    const next = step.next(date);
    const end = dayCount(next, last) > 0 ? daysAfter(next, -1) : last;
    periods.push({ first: day, last: end, label: step.label(date), tick: (step.tick ?? step.label)(date) });
    day = next;
  }
  return periods;
}
