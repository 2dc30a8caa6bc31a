import { chineseCodes } from './chinese-codes.js';
import { chinese } from './chinese.js';
import { language, locale } from './preferences.js';

/**
 * English text is its own key, so the type checker finds any that lacks its Chinese.
 * `one|many` gives the two English forms for the count `{n}`.
 * @typedef {keyof typeof chinese} Text
 */

const numbers = new Intl.NumberFormat(locale);
const days = new Intl.DateTimeFormat(locale, { dateStyle: 'medium' });
const instants = new Intl.DateTimeFormat(locale, { dateStyle: 'medium', timeStyle: 'short' });
const months = new Intl.DateTimeFormat(locale, { month: 'short', year: 'numeric' });
const shortDays = new Intl.DateTimeFormat(locale, { month: 'short', day: 'numeric' });

/** @param {number} value */
export const formatNumber = (value) => numbers.format(value);
/** @param {string | Date} time */
export const formatDay = (time) => days.format(new Date(time));
/** @param {Date} date */
export const formatMonth = (date) => months.format(date);
/** @param {Date} date */
export const formatShortDay = (date) => shortDays.format(date);
/** @param {string | number} time */
export const formatTime = (time) => instants.format(new Date(time));

/**
 * Translates text whose placeholders stand for elements, such as links.
 * @template T
 * @param {Text} text @param {Record<string, T>} values @returns {(string | T)[]}
 */
export function phrase(text, values) {
  const [one = '', many = one] = (language === 'zh' ? chinese[text] : text).split('|');
  return (values.n === 1 ? one : many).split(/\{(\w+)\}/).map((part, index) => {
    const value = index % 2 ? (values[part] ?? '') : part;
    return typeof value === 'number' ? formatNumber(value) : value;
  });
}

/** @param {Text} text @param {Record<string, string | number>} [values] */
export const t = (text, values = {}) => phrase(text, values).join('');

/** A server's sentence, with its times in the user's own zone. @param {string} message */
export const withLocalTimes = (message) =>
  message.replace(/(?<=\b(?:at|dated|from|until) )\d{4}-\d\d-\d\dT[\d:.]{8,}Z/g, (time) =>
    Number.isNaN(Date.parse(time)) ? time : formatTime(time),
  );

/** What leads a server's sentence for those who may not read its English. @param {string | null} code */
export const meaningOf = (code) => (language === 'zh' && chineseCodes.get(code ?? '')) || '';
