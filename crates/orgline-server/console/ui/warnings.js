import { t } from '../app/i18n.js';
import { h } from './dom.js';
import { notice } from './states.js';

/** @import { Warning } from '../api/types.js' */

/** The selection that every write's result, and an import's report, offer. */
export const WARNINGS = 'warnings { code message }';

/** A message can start with an id or an address, so its case is left alone. @param {Warning[]} warnings */
export const warningList = (warnings) =>
  h(
    'ul',
    { class: 'warnings', 'aria-label': t('Warnings'), tabindex: 0 },
    warnings.map(({ code, message }) => h('li', { title: code }, message)),
  );

/** @param {Warning[]} warnings */
export const warningNotice = (warnings) => warnings.length > 0 && notice('warning', warningList(warnings));
