// The moment on show. In an address, `at` and `from` each hold a revision (`120`) or a day (`2026-03-01`).

import { answerTo, ApiError, select } from '../api/client.js';
import { t } from '../app/i18n.js';
import { param } from '../app/router.js';
import { may } from '../app/session.js';

/** @import { Warning } from '../api/types.js' */

/**
 * @typedef {object} Point
 * @property {number} revision
 * @property {string | null} time
 * @property {string | null} actor
 * @property {string | null} reason
 * @property {string | null} day
 * @property {Warning[]} warnings what the server says of that day, such as that it is before the first commit
 */

/**
 * `at` is null for the present. `from` is the point that it is compared with, if any, and never the later of the two.
 * @type {{ at: Point | null, from: Point | null }}
 */
export const moment = { at: null, from: null };

/** Days count too: two that end at one revision still bound different periods. */
export const momentKey = () => JSON.stringify([moment.at, moment.from].map((point) => [point?.revision, point?.day]));

/** Whether the user may change what is on show. @param {import('../api/types.js').Scope} [scope] */
export const mayEdit = (scope = 'WRITE') => moment.at === null && may(scope);

/** The day in the user's time zone, as an address and a date field write it. @param {Date} date */
export function dayOf(date) {
  return [date.getFullYear(), date.getMonth() + 1, date.getDate()]
    .map((part) => String(part).padStart(2, '0'))
    .join('-');
}

/** @param {string} day */
export const startOfDay = (day) => new Date(`${day}T00:00:00`);

/** @param {string} day */
export const endOfDay = (day) => new Date(`${day}T23:59:59.999`);

/** @param {string} text @returns {Promise<Pick<Point, 'revision' | 'warnings'>>} */
async function locate(text) {
  if (/^\d{1,15}$/.test(text)) return { revision: Number(text), warnings: [] };
  if (dayOf(endOfDay(text)) !== text)
    throw new ApiError(t('“{text}” is neither a revision nor a day.', { text }), 'INVALID');
  const { data, warnings } = await answerTo('asOf(time: $time) { revision }', { time: ['DateTime', endOfDay(text)] });
  return { revision: data.asOf.revision, warnings };
}

/** @type {Map<string | null, Point>} */
let resolved = new Map();
let resolvedFor = '';

const addressed = () => [param('at'), param('from')];

/** @param {string | null} text @returns {Promise<Point | null>} */
async function pointOf(text) {
  if (!text || !may('AUDIT')) return null;
  const known = resolved.get(text);
  if (known) return known;
  const { revision, warnings } = await locate(text);
  const day = text.includes('-') ? text : null;
  if (revision === 0) return { revision, day, warnings, time: null, actor: null, reason: null };
  const { commit } = await select('commit(revision: $revision) { time actor reason }', {
    revision: ['Revision!', revision],
  });
  if (!commit) throw new ApiError(t('There is no revision {n} yet.', { n: revision }), 'NOT_FOUND');
  return { revision, day, warnings, ...commit };
}

/** False while `moment` lags behind the address. */
export const momentIsCurrent = () => resolvedFor === JSON.stringify(addressed());

/** @param {Point} point @param {Point} other */
const isAfter = (point, other) => (point.day && other.day ? point.day > other.day : point.revision > other.revision);

/** Brings `moment` in line with the address. */
export async function resolveMoment() {
  const texts = addressed();
  const points = await Promise.all(texts.map(pointOf));
  resolved = new Map(points.flatMap((point, index) => (point ? [[texts[index] ?? null, point]] : [])));
  resolvedFor = JSON.stringify(texts);
  const [at = null, from = null] = points;
  Object.assign(moment, at && from && isAfter(from, at) ? { at: from, from: at } : { at, from });
}
