// The moment on show. In an address, `at` and `from` each hold a revision (`120`) or a day (`2026-03-01`).

import { ApiError, select } from '../api/client.js';
import { t } from '../app/i18n.js';
import { param } from '../app/router.js';
import { may } from '../app/session.js';

/** @typedef {{ revision: number, time: string | null, actor: string | null, reason: string | null, day: string | null }} Point */

/**
 * `at` is null for the present. `from` is the point that it is compared with, if any, and never the later of the two.
 * @type {{ at: Point | null, from: Point | null }}
 */
export const moment = { at: null, from: null };

export const momentKey = () => JSON.stringify([moment.at?.revision, moment.from?.revision]);

/** Whether the user may change what is on show. @param {import('../api/types.js').Scope} [scope] */
export const mayEdit = (scope = 'WRITE') => moment.at === null && may(scope);

/** The day in the user's time zone, as an address and a date field write it. @param {Date} date */
export function dayOf(date) {
  return [date.getFullYear(), date.getMonth() + 1, date.getDate()]
    .map((part) => String(part).padStart(2, '0'))
    .join('-');
}

/** @param {string} day */
export const endOfDay = (day) => new Date(`${day}T23:59:59.999`);

/** @param {string} text */
async function revisionOf(text) {
  if (/^\d{1,15}$/.test(text)) return Number(text);
  if (dayOf(endOfDay(text)) !== text)
    throw new ApiError(t('“{text}” is neither a revision nor a day.', { text }), 'INVALID');
  return (await select('asOf(time: $time) { revision }', { time: ['DateTime', endOfDay(text)] })).asOf.revision;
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
  const revision = await revisionOf(text);
  const day = text.includes('-') ? text : null;
  if (revision === 0) return { revision, day, time: null, actor: null, reason: null };
  const { commit } = await select('commit(revision: $revision) { time actor reason }', {
    revision: ['Revision!', revision],
  });
  if (!commit) throw new ApiError(t('There is no revision {n} yet.', { n: revision }), 'NOT_FOUND');
  return { revision, day, ...commit };
}

/** False while `moment` lags behind the address. */
export const momentIsCurrent = () => resolvedFor === JSON.stringify(addressed());

/** Brings `moment` in line with the address. */
export async function resolveMoment() {
  const texts = addressed();
  const points = await Promise.all(texts.map(pointOf));
  resolved = new Map(points.flatMap((point, index) => (point ? [[texts[index] ?? null, point]] : [])));
  resolvedFor = JSON.stringify(texts);
  const [at = null, from = null] = points;
  Object.assign(moment, at && from && from.revision > at.revision ? { at: from, from: at } : { at, from });
}
