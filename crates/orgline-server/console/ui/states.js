import { ApiError, hasCode } from '../api/client.js';
import { meaningOf, t, withLocalTimes } from '../app/i18n.js';
import { button } from './controls.js';
import { h } from './dom.js';
import { icon } from './icons.js';

/** @import { Content } from './dom.js' */
/** @import { IconName } from './icons.js' */

export function loading() {
  return h('div', { class: 'loading', role: 'progressbar', 'aria-label': t('Loading…') }, h('i'), h('i'), h('i'));
}

/** @param {IconName} symbol @param {string} title @param {Content} advice what to do next @param {Content[]} actions */
export function empty(symbol, title, advice, ...actions) {
  return h(
    'div',
    'empty',
    h('span', 'emblem', icon(symbol)),
    h('h2', {}, title),
    h('p', {}, advice),
    h('div', 'row wrap', ...actions),
  );
}

/** The one-line empty state of a section. @param {string} text */
export const nothing = (text) => h('p', 'nothing', text);

/** @param {string} cause the server's sentence */
export const dateAdvice = (cause) =>
  cause.includes('cannot be dated') &&
  t('Choose a later day, or leave the day blank. What was added with no day holds only from when it was added.');

/** The server's own words for the cause, then what to do about it. @param {unknown} error */
export function explain(error) {
  const cause = error instanceof Error ? error.message : String(error);
  // A date that does not fit, a lost race and much else share one code.
  const isRace = hasCode(error, 'CONFLICT') && /expected revision|was changed in revision/.test(cause);
  const advice = [
    dateAdvice(cause),
    hasCode(error, 'FORBIDDEN') && t('Ask an administrator for a token that may do this.'),
    isRace && t('Something changed in the meantime. Look at the current state, then try again.'),
    hasCode(error, 'CYCLE') && t('That would make a loop. Choose another target.'),
    hasCode(error, 'OUTCOME_UNKNOWN') && t('The change may have been saved. Check before you repeat it.'),
  ].find(Boolean);
  const meaning = error instanceof ApiError && meaningOf(error.code);
  return [h('span', 'cause', meaning, withLocalTimes(cause)), advice && h('span', 'cause', advice)];
}

/** A period that has no answer, however often it is asked for. */
export class BadPeriod extends Error {}

/** @param {unknown} error @param {() => unknown} retry @param {Content[]} actions */
export function failure(error, retry, ...actions) {
  const isFinal = error instanceof BadPeriod;
  const element = empty(
    'alert',
    isFinal ? t('Choose another period') : t('This could not be loaded'),
    explain(error),
    !isFinal && button(t('Try again'), retry),
    ...actions,
  );
  element.classList.add('failure');
  element.role = 'alert';
  return element;
}

/** @param {'danger' | 'warning' | 'success'} tone @param {Content[]} content */
export function notice(tone, ...content) {
  return h(
    'div',
    { class: `notice ${tone}`, role: tone === 'success' ? 'status' : 'alert' },
    icon(tone === 'success' ? 'check' : 'alert'),
    h('div', 'grow', ...content),
  );
}
