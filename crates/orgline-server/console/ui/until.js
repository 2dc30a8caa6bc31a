// People name the last day of a link. The API takes the first moment without it.

import { formatDay, t } from '../app/i18n.js';
import { dayOf, endOfDay, today } from '../time/moment.js';
import { badge } from './controls.js';
import { textField } from './form.js';

/** @param {string} until */
export const lastMoment = (until) => new Date(Date.parse(until) - 1);

/** @param {string | null} [until] */
export const untilBadge = (until) => until && badge(t('Until {day}', { day: formatDay(lastMoment(until)) }), 'moved');

/** @param {string | null} [until] @returns {import('./form.js').Field<string | null>} */
export function untilField(until) {
  const field = textField(t('Last day (blank for no end)'), until && dayOf(lastMoment(until)), {
    type: 'date',
    min: today(),
    max: '9998-12-31',
  });
  function value() {
    const day = field.value();
    return day && new Date(endOfDay(day).getTime() + 1).toISOString();
  }
  return { element: field.element, value };
}
