// The moment on show. In an address, `at` and `from` each hold a revision (`120`) or a day (`2026-03-01`).
// `dates=effective` reads days as things truly were, and `plan` shows the directory as that plan would leave it.

import { answerTo, ApiError, select } from '../api/client.js';
import { t } from '../app/i18n.js';
import { param, PLANNING_VIEWS, route } from '../app/router.js';
import { may } from '../app/session.js';

/** @import { Warning } from '../api/types.js' */

/**
 * @typedef {object} Point
 * @property {number} revision
 * @property {string | null} time
 * @property {string | null} actor
 * @property {string | null} reason
 * @property {string | null} day
 * @property {string | null} effective the instant to read, when the point is a true date or lies in the future; then
 *   `revision` is only the latest that was known
 * @property {Warning[]} warnings what the server says of that day, such as that it is before the first commit
 */

/**
 * `at` is null for the present. `from` is the point that it is compared with, if any, and never the later of the two.
 * `plan` is the id of the open plan, with which both are null.
 * @type {{ at: Point | null, from: Point | null, plan: string | null }}
 */
export const moment = { at: null, from: null, plan: null };

/** Days count too: two that end at one revision still bound different periods. */
export const momentKey = () =>
  JSON.stringify([
    moment.plan,
    [moment.at, moment.from].map((point) => [point?.revision, point?.day, point?.effective]),
  ]);

export const followsEffectiveDates = () => param('dates') === 'effective';

/** Whether the user may change what is on show. @param {import('../api/types.js').Scope} [scope] */
export const mayEdit = (scope = 'WRITE') => moment.at === null && may(scope);

/** The day in the user's time zone, as an address and a date field write it. @param {Date} date */
export function dayOf(date) {
  return [date.getFullYear(), date.getMonth() + 1, date.getDate()]
    .map((part) => String(part).padStart(2, '0'))
    .join('-');
}

export const today = () => dayOf(new Date());

/** @param {Pick<Point, 'day'> | null} point */
export const isFuture = (point) => (point?.day ?? '') > today();

/** @param {string} day */
export const startOfDay = (day) => new Date(`${day}T00:00:00`);

/** @param {string} day */
export const endOfDay = (day) => new Date(`${day}T23:59:59.999`);

/** @param {number} revision @returns {Promise<Pick<Point, 'time' | 'actor' | 'reason'>>} */
async function commitAt(revision) {
  if (revision === 0) return { time: null, actor: null, reason: null };
  const { commit } = await select('commit(revision: $revision) { time actor reason }', {
    revision: ['Revision!', revision],
  });
  if (!commit) throw new ApiError(t('There is no revision {n} yet.', { n: revision }), 'NOT_FOUND');
  return commit;
}

/** @param {string} text a revision or a day @returns {Promise<Point>} */
async function locate(text) {
  if (/^\d{1,15}$/.test(text))
    return { revision: Number(text), day: null, effective: null, warnings: [], ...(await commitAt(Number(text))) };
  if (dayOf(endOfDay(text)) !== text)
    throw new ApiError(t('“{text}” is neither a revision nor a day.', { text }), 'INVALID');
  const time = endOfDay(text).toISOString();
  // The future has not been recorded, so it has only effective dates.
  if (followsEffectiveDates() || text > today()) {
    const { data, warnings } = await answerTo('revision asOf(effective: $time) { revision }', {
      time: ['DateTime', time],
    });
    return { revision: data.revision, day: text, effective: time, warnings, time, actor: null, reason: null };
  }
  const { data, warnings } = await answerTo('asOf(time: $time) { revision }', { time: ['DateTime', time] });
  const { revision } = data.asOf;
  return { revision, day: text, effective: null, warnings, ...(await commitAt(revision)) };
}

/** @type {Map<string, Point>} */
let resolved = new Map();
let resolvedFor = '';

const openPlan = () => (PLANNING_VIEWS.includes(route().view) ? param('plan') : null);
const addressed = () => JSON.stringify([param('at'), param('from'), param('dates'), openPlan()]);

/** False while `moment` lags behind the address. */
export const momentIsCurrent = () => resolvedFor === addressed();

/** @param {Point} point @param {Point} other */
const isAfter = (point, other) => (point.day && other.day ? point.day > other.day : point.revision > other.revision);

/** Brings `moment` in line with the address. */
export async function resolveMoment() {
  const [address, plan, dates] = [addressed(), openPlan(), param('dates')];
  /** @type {Map<string, Point>} */
  const used = new Map();
  /** @param {string | null} text */
  async function pointOf(text) {
    if (!text || plan || !may('AUDIT')) return null;
    const key = `${dates} ${text}`;
    const point = resolved.get(key) ?? (await locate(text));
    used.set(key, point);
    return point;
  }
  const [at, from] = await Promise.all([pointOf(param('at')), pointOf(param('from'))]);
  resolved = used;
  resolvedFor = address;
  const isReversed = from && (at ? isAfter(from, at) : isFuture(from));
  Object.assign(moment, isReversed ? { at: from, from: at } : { at, from }, { plan });
}
