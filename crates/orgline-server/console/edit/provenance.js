// What a write says of itself: why it was made, and since when it has been true.

import { t } from '../app/i18n.js';
import { dayOf, startOfDay } from '../time/moment.js';
import { h } from '../ui/dom.js';
import { textField } from '../ui/form.js';

/** @import { Field } from '../ui/form.js' */

export const reasonField = () => textField(t('Reason'), '', { placeholder: t('Optional. It is kept in the history.') });

/** The time as the user's clock shows it, since an import compares a file's dates with that day. @param {Date} time */
function withOffset(time) {
  const minutes = -Math.round(time.getTimezoneOffset());
  const wall = new Date(time.getTime() + minutes * 60_000).toISOString().slice(0, -1);
  const offset = new Date(Math.abs(minutes) * 60_000).toISOString().slice(11, 16);
  return `${wall}${minutes < 0 ? '-' : '+'}${offset}`;
}

/** Gives the start of that day in the user's time zone, and null when blank. @returns {Field<string | null>} */
export function trueSinceField() {
  const field = textField(t('True since (optional)'), '', { type: 'date', max: dayOf(new Date()) });
  function value() {
    const day = field.value();
    return day && withOffset(startOfDay(day));
  }
  return { element: field.element, value };
}

/**
 * Both fields, whose value is part of a `WriteOptions`.
 * @param {() => unknown} [redated] called when the day changes
 * @returns {Field<{ reason: string | null, effectiveAt: string | null }>}
 */
export function provenanceFields(redated) {
  const reason = reasonField();
  const since = trueSinceField();
  if (redated) since.element.addEventListener('change', redated);
  return {
    element: h('div', 'provenance', reason.element, since.element),
    value: () => ({ reason: reason.value(), effectiveAt: since.value() }),
  };
}
