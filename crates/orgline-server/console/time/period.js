// The period between the timeline's two points, for questions about all that held at any time in it.

import { t } from '../app/i18n.js';
import { go, hrefWith } from '../app/router.js';
import { button } from '../ui/controls.js';
import { openDialog } from '../ui/dialog.js';
import { h } from '../ui/dom.js';
import { textField } from '../ui/form.js';
import { dayOf, endOfDay, moment, startOfDay } from './moment.js';

/** @import { Point } from './moment.js' */
/** @typedef {{ revision: number } | { time: string }} Bound a `Moment` input */
/** @typedef {{ from: Bound, to: Bound | null }} Bounds `to` is null for the present */

/** @param {Point} point @param {(day: string) => Date} instantOf @returns {Bound} */
const boundOf = ({ day, revision }, instantOf) => (day ? { time: instantOf(day).toISOString() } : { revision });

/**
 * Null unless two points are compared. A comparison starts at the end of its first day, but a period takes in all
 * of it, or it would miss someone who left on that day.
 * @returns {Bounds | null}
 */
export function periodOnShow() {
  const { from, at } = moment;
  return from && { from: boundOf(from, startOfDay), to: at && boundOf(at, endOfDay) };
}

/** The bound as the routes of reports take it. @param {Bound} bound */
export const boundText = (bound) => ('time' in bound ? bound.time : String(bound.revision));

/** @param {Point | null} point */
const dayAt = (point) => point?.day ?? (point?.time ? dayOf(new Date(point.time)) : '');

function choosePeriod() {
  const today = dayOf(new Date());
  const first = textField(t('First day'), dayAt(moment.from), { type: 'date', max: today, required: true });
  const last = textField(t('Last day (blank for now)'), dayAt(moment.at), { type: 'date', max: today });
  function submit() {
    const [from, to] = [first.value() ?? today, last.value() ?? today];
    if (from > to) throw new Error(t('The period ends before it starts.'));
    go(hrefWith({ from, at: to < today ? to : null }));
  }
  const body = h('div', 'columns', first.element, last.element);
  openDialog({ title: t('Choose a period'), body, confirm: t('Show'), submit });
}

/** Sets both points of the timeline by their days. @param {string} label */
export const periodButton = (label) => button(label, choosePeriod, { icon: 'history', look: 'quiet' });
