// A period of the log as it was recorded, for questions about all that held or happened at any time in it.
// In an address, `since` and `until` hold its first and last day. Without them it lies between the timeline's points.

import { formatDay, formatTime, t } from '../app/i18n.js';
import { go, hrefWith, param } from '../app/router.js';
import { addressInput } from '../ui/address-fields.js';
import { button } from '../ui/controls.js';
import { openDialog } from '../ui/dialog.js';
import { h } from '../ui/dom.js';
import { textField } from '../ui/form.js';
import { BadPeriod } from '../ui/states.js';
import { dayOf, endOfDay, moment, startOfDay, today } from './moment.js';

/** @typedef {{ day: string | null, revision?: number, time?: string | null }} End a day, or else a revision with its time */
/** @typedef {{ from: End | null, to: End | null }} Period null for the beginning, and for the present */
/** @typedef {{ revision: number } | { time: string }} Bound a `Moment` input */

/** Nothing is recorded after now, so a later end is no end. @param {End | null} from @param {End | null} to @returns {Period} */
function recordedPeriod(from, to) {
  if (from?.day && from.day > today())
    throw new BadPeriod(t('This period has not begun, so nothing is recorded of it.'));
  if (from?.day && to?.day && from.day > to.day) throw new BadPeriod(t('The period ends before it starts.'));
  return { from, to: to?.day && to.day >= today() ? null : to };
}

/** The period between the timeline's points. */
export const timelinePeriod = () => recordedPeriod(moment.from, moment.at);

const hasOwnPeriod = () => Boolean(param('since') || param('until'));

/** @param {'since' | 'until'} name @returns {End | null} */
function endIn(name) {
  const day = param(name);
  if (day && dayOf(endOfDay(day)) !== day)
    throw new BadPeriod(t('The address has “{text}”, which is not a day.', { text: day }));
  return day ? { day } : null;
}

/** The period that the address names. */
export const chosenPeriod = () => (hasOwnPeriod() ? recordedPeriod(endIn('since'), endIn('until')) : timelinePeriod());

/** @param {End} end @param {(day: string) => Date} instantOf @returns {Bound} */
const boundOf = ({ day, revision = 0 }, instantOf) => (day ? { time: instantOf(day).toISOString() } : { revision });

/**
 * A comparison starts at the end of its first day, but a period takes in all of it, or it would miss someone who left
 * on that day.
 * @param {Period} period
 */
export const boundsOf = ({ from, to }) => ({
  from: from ? boundOf(from, startOfDay) : { revision: 0 },
  to: to && boundOf(to, endOfDay),
});

/** Its first and last instant, each null when it has none. @param {Period} period */
export function instantsOf({ from, to }) {
  const since = from?.day ? startOfDay(from.day).toISOString() : (from?.time ?? null);
  // Revision 0 has no time of its own: nothing comes before it.
  const until = to && (to.day ? endOfDay(to.day).toISOString() : (to.time ?? new Date(0).toISOString()));
  return { since, until };
}

/** @param {End | null} end @param {string} otherwise */
function endLabel(end, otherwise) {
  if (!end) return otherwise;
  if (end.day) return formatDay(endOfDay(end.day));
  return end.time ? formatTime(end.time) : t('The beginning');
}

/** @param {Period} period */
export const endLabels = ({ from, to }) => [endLabel(from, t('The beginning')), endLabel(to, t('Now'))];

/** Says outright that these are the dates of recording, since the timeline may follow effective ones. @param {Period} period */
export const periodLabel = (period) => t('{time}, as recorded', { time: endLabels(period).join(' → ') });

/** The period as a part of a file's name. @param {Period} period */
export function periodSlug({ from, to }) {
  const [first, last] = [from, to].map((end) => end && (end.day ?? `r${end.revision}`));
  return `${first ?? 'start'}-to-${last ?? 'now'}`;
}

/** @param {End | null} end */
const dayAt = (end) => end?.day ?? (end?.time ? dayOf(new Date(end.time)) : '');

function choosePeriod() {
  const first = textField(t('First day'), dayAt(moment.from), { type: 'date', max: today(), required: true });
  const last = textField(t('Last day (blank for now)'), dayAt(moment.at), { type: 'date', max: today() });
  function submit() {
    const [from, to] = [first.value() ?? today(), last.value() ?? today()];
    if (from > to) throw new BadPeriod(t('The period ends before it starts.'));
    go(hrefWith({ from, at: to < today() ? to : null }));
  }
  const body = h('div', 'columns', first.element, last.element);
  openDialog({ title: t('Choose a period'), body, confirm: t('Show'), submit });
}

/** Sets both points of the timeline by their days. @param {string} label */
export const periodButton = (label) => button(label, choosePeriod, { icon: 'history', look: 'quiet' });

/** The days that the address names, or that the timeline's points fall on. */
const chosenDays = () =>
  hasOwnPeriod()
    ? { since: param('since') ?? '', until: param('until') ?? '' }
    : { since: dayAt(moment.from), until: dayAt(moment.at) };

/** A period of the page's own takes the place of the timeline's. @param {{ since: string, until: string }} days */
const periodParams = (days) => ({ ...days, from: null, at: null });

/** Each is written as days, so that a shared address means the same later. */
function quickPeriods() {
  const now = new Date();
  const [month, quarter] = [now.getMonth(), now.getMonth() - (now.getMonth() % 3)];
  /** @param {number} months after January of this year @param {number} day 0 is the last of the month before */
  const dayIn = (months, day) => dayOf(new Date(now.getFullYear(), months, day));
  return [
    { label: t('Last month'), since: dayIn(month - 1, 1), until: dayIn(month, 0) },
    { label: t('Last quarter'), since: dayIn(quarter - 3, 1), until: dayIn(quarter, 0) },
    { label: t('Last year'), since: dayIn(-12, 1), until: dayIn(0, 0) },
    { label: t('This year'), since: dayIn(0, 1), until: '' },
    { label: t('All time'), since: '', until: '' },
  ];
}

/** The first and last day of the address's period, with quick choices. */
export function periodFields() {
  /** @param {string} label @param {'since' | 'until'} name */
  const dayField = (label, name) =>
    addressInput(
      label,
      () => chosenDays()[name],
      (day) => periodParams({ ...chosenDays(), [name]: day }),
      { type: 'date', max: today() },
    );
  const days = [dayField(t('First day'), 'since'), dayField(t('Last day'), 'until')];
  const choices = quickPeriods().map(({ label, ...period }) => ({
    ...period,
    element: button(label, () => go(hrefWith(periodParams(period))), { look: 'quiet' }),
  }));
  const quick = h(
    'div',
    { class: 'quick-periods', role: 'group', 'aria-label': t('Usual periods') },
    choices.map(({ element }) => element),
  );
  return {
    element: h('div', 'period-fields', ...days.map(({ element }) => element), quick),
    update() {
      days.forEach((field) => field.update());
      const chosen = chosenDays();
      for (const { since, until, element } of choices)
        element.ariaPressed = String(since === chosen.since && until === chosen.until);
    },
  };
}
