import { meaningOf, t, withLocalTimes } from '../app/i18n.js';
import { h } from './dom.js';
import { notice } from './states.js';

/** @import { Warning } from '../api/types.js' */

/** The selection that every write's result, and an import's report, offer. */
export const WARNINGS = 'warnings { code message }';

/** @typedef {(message: string) => import('./dom.js').Content} Wording how a message of the server's is shown */

/** One that the console has worded, so it needs no code to be explained by. @param {string} message @returns {Warning} */
export const ownWarning = (message) => ({ code: '', message });

/** A message can start with an id or an address, so its case is left alone. @param {Warning[]} warnings @param {Wording} [word] */
export const warningList = (warnings, word) =>
  h(
    'ul',
    { class: 'warnings', 'aria-label': t('Warnings'), tabindex: 0 },
    warnings.map(({ code, message }) =>
      h('li', { title: code }, meaningOf(code), word?.(message) ?? withLocalTimes(message)),
    ),
  );

/** @param {Warning[]} warnings @param {Wording} [word] */
export const warningNotice = (warnings, word) => warnings.length > 0 && notice('warning', warningList(warnings, word));
