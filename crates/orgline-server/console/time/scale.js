// The timeline's axis. A step is a day, or a commit while the recorded history is only a few days long.
// It runs on past the present when a plan or the end of a link is due.

import { select } from '../api/client.js';
import { readEach } from '../api/directory.js';
import { formatMonth, formatShortDay, t } from '../app/i18n.js';
import { dayOf, endOfDay, followsEffectiveDates, isFuture, today } from './moment.js';

/** @import { Point } from './moment.js' */

/**
 * @typedef {object} Axis
 * @property {number} steps
 * @property {number} present the step of now
 * @property {(step: number) => string} valueAt the step as an address names it
 * @property {(point: Pick<Point, 'day' | 'time' | 'revision'>) => number} stepOf
 * @property {number[]} activity commits in each equal slice of the past
 * @property {{ step: number, label: string }[]} ticks
 */

/**
 * `head` is the latest revision, `due` the days to come on which something changes, and `effectiveDays` those from
 * which commits hold, or null when the axis does not follow them.
 * @typedef {Axis & { head: number, due: string[], effectiveDays: string[] | null }} Scale
 */

const DAY_MS = 86_400_000;
const FEWEST_DAYS = 7;
const MOST_BARS = 90;
const MOST_TICKS = 7;
const MOST_DATES = 1000;
/** A plan for years ahead must not squeeze the past out of reach; the field for a day still leads there. */
const FUTURE_DAYS = 120;

/** @template T @param {T[]} items */
const thinned = (items) => items.filter((_, index) => index % Math.ceil(items.length / MOST_TICKS) === 0);

/** @param {string} from @param {string} to */
const daysBetween = (from, to) => Math.round((+endOfDay(to) - +endOfDay(from)) / DAY_MS);

/** @param {string} day @param {number} days */
function dayAfter(day, days) {
  const date = endOfDay(day);
  date.setDate(date.getDate() + days);
  return dayOf(date);
}

/** Beyond the last commit, a step is a day on which something is due. @param {number} head @param {string[]} due @returns {Axis} */
function byCommit(head, due) {
  const count = Math.min(head, MOST_TICKS);
  const steps = Array.from({ length: count }, (_, index) => Math.round((index * head) / count)).slice(1);
  return {
    steps: head + due.length,
    present: head,
    valueAt: (step) => due[step - head - 1] ?? String(step),
    stepOf: (point) => (isFuture(point) ? head + due.filter((day) => day <= (point.day ?? '')).length : point.revision),
    activity: [],
    ticks: steps.map((step) => ({ step, label: t('#{n}', { n: step }) })),
  };
}

/**
 * @param {string} first the day that the history starts on @param {string[]} due
 * @param {(days: string[]) => Promise<number[]>} commitsBy how many commits there were by the end of each day
 * @returns {Promise<Axis>}
 */
async function byDay(first, due, commitsBy) {
  const present = daysBetween(first, today());
  const lastDue = due.at(-1);
  const ahead = lastDue ? daysBetween(today(), lastDue) + Math.ceil(present / 20) : 0;
  const steps = present + Math.min(ahead, Math.max(FUTURE_DAYS, Math.ceil(present / 2)));
  /** @param {number} step */
  const valueAt = (step) => dayAfter(first, step);
  // Whole days or whole weeks, so that no bar is higher only for being wider.
  const width = present > MOST_BARS ? Math.ceil(present / MOST_BARS / 7) * 7 : 1;
  const bars = Math.round(present / width);
  const totals = await commitsBy(Array.from({ length: bars + 1 }, (_, bar) => valueAt(present - (bars - bar) * width)));
  // A label at either end would overhang the axis.
  const days = Array.from({ length: steps }, (_, step) => step).filter((step) => Math.abs(step / steps - 0.5) < 0.44);
  const months = days.filter((step) => valueAt(step).endsWith('-01'));
  const [marked, format] = months.length > 2 ? [months, formatMonth] : [days, formatShortDay];
  return {
    steps,
    present,
    valueAt,
    stepOf: ({ day, time }) => daysBetween(first, day ?? (time ? dayOf(new Date(time)) : first)),
    activity: totals.slice(1).map((total, bar) => total - (totals[bar] ?? 0)),
    ticks: thinned(marked).map((step) => ({ step, label: format(endOfDay(valueAt(step))) })),
  };
}

/** @param {string[]} days */
async function recordedBy(days) {
  const states = await readEach(
    days,
    (day, variable) => `asOf(time: ${variable('DateTime', endOfDay(day))}) { revision }`,
    null,
  );
  return states.map(({ revision }) => revision);
}

/** The effective day of each of the oldest and the newest commits. Any day between can still be chosen. */
async function readEffectiveDays() {
  const fields = '{ totalCount nodes { revision effectiveAt } }';
  const { oldest, newest } = await select(
    `oldest: history(first: ${MOST_DATES}, newestFirst: false) ${fields} newest: history(first: ${MOST_DATES}) ${fields}`,
  );
  const times = new Map([...oldest.nodes, ...newest.nodes].map(({ revision, effectiveAt }) => [revision, effectiveAt]));
  return {
    days: [...times.values()].map((time) => dayOf(new Date(time))).sort(),
    whole: times.size === oldest.totalCount,
  };
}

/** @returns {Promise<Scale>} */
export async function loadScale() {
  const { revision, history, upcoming } = await select(
    `revision history(first: 1, newestFirst: false) { nodes { time } } upcoming(first: ${MOST_DATES}) { at }`,
  );
  // Today's step is the present, so what is due later today shows from tomorrow.
  const tomorrow = dayAfter(today(), 1);
  const dueDays = upcoming.map((/** @type {{ at: string }} */ { at }) => [tomorrow, dayOf(new Date(at))].sort()[1]);
  const known = { head: revision, due: [...new Set(dueDays)], effectiveDays: null };
  if (followsEffectiveDates()) {
    const { days, whole } = await readEffectiveDays();
    /** @param {string[]} ends */
    const heldBy = async (ends) => (whole ? ends.map((end) => days.findLastIndex((day) => day <= end) + 1) : []);
    return { ...known, effectiveDays: days, ...(await byDay(days[0] ?? today(), known.due, heldBy)) };
  }
  const first = dayOf(new Date(history.nodes[0]?.time ?? Date.now()));
  const isYoung = daysBetween(first, today()) < FEWEST_DAYS;
  return { ...known, ...(isYoung ? byCommit(revision, known.due) : await byDay(first, known.due, recordedBy)) };
}
