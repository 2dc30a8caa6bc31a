// The timeline's axis: a step is a day, or a commit while the history is only a few days long.

import { select } from '../api/client.js';
import { readEach } from '../api/directory.js';
import { formatMonth, formatShortDay, t } from '../app/i18n.js';
import { dayOf, endOfDay } from './moment.js';

/** @import { Point } from './moment.js' */

/**
 * @typedef {object} Scale
 * @property {number} head the latest revision
 * @property {number} steps the last step is the present
 * @property {(step: number) => string} valueAt the step as an address names it
 * @property {(point: Point) => number} stepOf
 * @property {number[]} activity commits in each equal slice of the axis
 * @property {{ step: number, label: string }[]} ticks
 */

const DAY_MS = 86_400_000;
const FEWEST_DAYS = 7;
const MOST_BARS = 90;
const MOST_TICKS = 7;

/** @template T @param {T[]} items */
const thinned = (items) => items.filter((_, index) => index % Math.ceil(items.length / MOST_TICKS) === 0);

/** @param {number} head @returns {Scale} */
function byCommit(head) {
  const count = Math.min(head, MOST_TICKS);
  const steps = Array.from({ length: count }, (_, index) => Math.round((index * head) / count)).slice(1);
  return {
    head,
    steps: head,
    valueAt: String,
    stepOf: (point) => point.revision,
    activity: [],
    ticks: steps.map((step) => ({ step, label: t('#{n}', { n: step }) })),
  };
}

/** @param {number} head @param {Date} start the end of the first commit's day @param {number} steps @returns {Promise<Scale>} */
async function byDay(head, start, steps) {
  /** @param {number} step */
  const dateAt = (step) => new Date(start.getFullYear(), start.getMonth(), start.getDate() + step);
  /** @param {number} step */
  const valueAt = (step) => dayOf(dateAt(step));
  // Whole days or whole weeks, so that no bar is higher only for being wider.
  const width = steps > MOST_BARS ? Math.ceil(steps / MOST_BARS / 7) * 7 : 1;
  const bars = Math.round(steps / width);
  const edges = Array.from({ length: bars + 1 }, (_, bar) => endOfDay(valueAt(steps - (bars - bar) * width)));
  const states = await readEach(
    edges,
    (time, variable) => `asOf(time: ${variable('DateTime', time)}) { revision }`,
    null,
  );
  // A label at either end would overhang the axis.
  const days = Array.from({ length: steps }, (_, step) => step).filter((step) => Math.abs(step / steps - 0.5) < 0.44);
  const months = days.filter((step) => dateAt(step).getDate() === 1);
  const [marked, format] = months.length > 2 ? [months, formatMonth] : [days, formatShortDay];
  return {
    head,
    steps,
    valueAt,
    stepOf: ({ day, time }) => Math.round((+endOfDay(day ?? dayOf(time ? new Date(time) : start)) - +start) / DAY_MS),
    activity: states.slice(1).map((state, bar) => state.revision - states[bar].revision),
    ticks: thinned(marked).map((step) => ({ step, label: format(dateAt(step)) })),
  };
}

/** @returns {Promise<Scale>} */
export async function loadScale() {
  const { revision, history } = await select('revision history(first: 1, newestFirst: false) { nodes { time } }');
  const start = endOfDay(dayOf(new Date(history.nodes[0]?.time ?? Date.now())));
  const days = Math.round((+endOfDay(dayOf(new Date())) - +start) / DAY_MS);
  return days < FEWEST_DAYS ? byCommit(revision) : byDay(revision, start, days);
}
