// Reads headcount, joiners and leavers for the range that the address names.

import { select } from '../api/client.js';
import { formatDay, t } from '../app/i18n.js';
import { dayOf, endOfDay, startOfDay, today } from '../time/moment.js';
import { BadPeriod } from '../ui/states.js';
import { monthsAfter, periodsOf } from './periods.js';

/** @import { Period } from './periods.js' */
/** @typedef {{ unit: string | null, since: string | null, until: string | null, step: string | null }} Question */

/**
 * A period, or the part of it before or after now.
 * @typedef {object} Stretch
 * @property {number} column its period's place
 * @property {string} first
 * @property {string} last
 * @property {boolean} planned
 * @property {number} headcount at its end
 * @property {number} joiners
 * @property {number} leavers
 */

/**
 * @typedef {object} Turnover
 * @property {Period[]} periods
 * @property {Stretch[]} stretches
 * @property {number} opening the headcount at the start
 * @property {boolean} startsWithRecords
 * @property {string} first
 * @property {string} last
 */

const MONTHS = 12;
const BOUNDS = `revision
  oldest: history(first: 1, newestFirst: false) { nodes { effectiveAt } }
  newest: history(first: 1) { nodes { time } }
  plans(state: SCHEDULED) { id scheduledAt changeCount }`;

/** @param {string | null} text */
function checkedDay(text) {
  if (text && dayOf(endOfDay(text)) !== text)
    throw new BadPeriod(t('The address has “{text}” in place of a day.', { text }));
  return text || null;
}

/**
 * By default the last twelve months, and on to the last plan of the next twelve.
 * @param {Question} question @param {Date} origin when the records begin @param {string[]} planDays
 */
function rangeOf({ since, until }, origin, planDays) {
  const horizon = monthsAfter(new Date(), MONTHS + 1);
  const [chosenFirst, chosenLast] = [checkedDay(since), checkedDay(until)];
  const ends = [today(), chosenFirst, ...planDays.filter((day) => day < horizon)];
  const last = chosenLast ?? ends.filter(Boolean).sort().at(-1) ?? today();
  const wanted = chosenFirst ?? monthsAfter(startOfDay(last < today() ? last : today()), 1 - MONTHS);
  if (wanted > last) throw new BadPeriod(t('The first day must not be after the last.'));
  if (last < dayOf(origin))
    throw new BadPeriod(t('The records begin on {date}. Choose a later day.', { date: formatDay(origin) }));
  return { first: wanted < dayOf(origin) ? dayOf(origin) : wanted, last };
}

/** Cuts the period that holds now in two, if any of it is to come. @param {Period[]} periods @param {Date} now @param {boolean} plansToday */
function cutAtNow(periods, now, plansToday) {
  const day = dayOf(now);
  return periods.flatMap(({ first, last }, column) => {
    const whole = { column, first, last, planned: first > day, end: endOfDay(last) };
    if (first > day || last < day) return [whole];
    const past = { ...whole, last: day, end: now };
    return last > day || plansToday ? [past, { ...whole, first: day, planned: true }] : [past];
  });
}

/** Gives a function that reads the figures, and asks for them again only once they can differ. */
export function turnoverReader() {
  /** @type {{ key: string, turnover: Turnover } | null} */
  let kept = null;

  /** Null while nothing is recorded. @param {Question} question @returns {Promise<Turnover | null>} */
  return async (question) => {
    const bounds = await select(BOUNDS);
    const key = JSON.stringify([question, bounds, today()]);
    if (kept?.key === key) return kept.turnover;
    if (!bounds.oldest.nodes.length) return null;
    // A Date would drop its microseconds, and so come before that commit.
    const { effectiveAt: firstCommit } = bounds.oldest.nodes[0];
    const origin = new Date(firstCommit);
    // This machine's clock may be behind the server's.
    const now = new Date(Math.max(Date.now(), Date.parse(bounds.newest.nodes[0].time) + 1));
    /** @type {{ scheduledAt: string }[]} */
    const plans = bounds.plans;
    const planDays = plans.map(({ scheduledAt }) => dayOf(new Date(scheduledAt)));
    const { first, last } = rangeOf(question, origin, planDays);
    const periods = periodsOf(first, last, question.step);
    const parts = cutAtNow(periods, now, planDays.includes(dayOf(now)));
    // Those who came with the first commit were there already: they did not join.
    const startsWithRecords = first === dayOf(origin);
    const start = startsWithRecords ? firstCommit : new Date(+startOfDay(first) - 1);
    const answer = await select('turnover(unit: $unit, times: $times) { headcount joiners leavers }', {
      unit: ['ID', question.unit],
      times: ['[DateTime!]!', [start, ...parts.map(({ end }) => end)]],
    });
    const [opening, ...figures] = answer.turnover;
    const stretches = parts.map(({ column, first, last, planned }, index) => ({
      column,
      first,
      last,
      planned,
      ...figures[index],
    }));
    kept = { key, turnover: { periods, stretches, opening: opening.headcount, startsWithRecords, first, last } };
    return kept.turnover;
  };
}
