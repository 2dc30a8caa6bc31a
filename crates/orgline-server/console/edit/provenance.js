// What a write says of itself: why it was made, and from when it holds.

import { t } from '../app/i18n.js';
import { startOfDay, today } from '../time/moment.js';
import { h } from '../ui/dom.js';
import { textField } from '../ui/form.js';

/** @import { Field } from '../ui/form.js' */

export const reasonField = () => textField(t('Reason'), '', { placeholder: t('Optional. It is kept in the history.') });

/** The start of a day as the user's clock shows it, since an import compares a file's dates with that day. @param {string} day */
export function instantOf(day) {
  const minutes = -Math.round(startOfDay(day).getTimezoneOffset());
  const offset = new Date(Math.abs(minutes) * 60_000).toISOString().slice(11, 16);
  return `${day}T00:00:00${minutes < 0 ? '-' : '+'}${offset}`;
}

/** Whether a write with that `effectiveAt` has to wait in a plan. @param {string | null | undefined} time @returns {time is `${string}T${string}`} */
export const isToCome = (time) => new Date(time ?? 0) > new Date();

/**
 * Gives the start of that day, and null for blank or today: what was written earlier today must not stand in the way.
 * @param {{ label?: string, future?: boolean }} [options] `future` allows a day to come
 * @returns {Field<string | null>}
 */
export function effectiveField({ label = t('Effective from (optional)'), future = false } = {}) {
  const field = textField(label, '', { type: 'date', max: future ? '9999-12-31' : today() });
  function value() {
    const day = field.value();
    return day && day !== today() ? instantOf(day) : null;
  }
  return { element: field.element, value };
}

/**
 * Both fields, whose value is part of a `WriteOptions`.
 * @param {Parameters<typeof effectiveField>[0] & { redated?: () => unknown }} [options] `redated` is called when the day changes
 * @returns {Field<{ reason: string | null, effectiveAt: string | null }>}
 */
export function provenanceFields({ redated, ...options } = {}) {
  const reason = reasonField();
  const since = effectiveField(options);
  const hint = h('small', { hidden: true }, t('That day is to come, so this is kept as a plan and made then.'));
  since.element.addEventListener('change', () => {
    hint.hidden = !options.future || !isToCome(since.value());
    redated?.();
  });
  return {
    element: h('div', 'provenance', reason.element, since.element, hint),
    value: () => ({ reason: reason.value(), effectiveAt: since.value() }),
  };
}
