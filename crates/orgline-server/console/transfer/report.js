// What an import or a sync did, or would do.

import { meaningOf, t } from '../app/i18n.js';
import { FIRST_LISTED, impactOf } from '../time/diff.js';
import { button, table } from '../ui/controls.js';
import { fill, h } from '../ui/dom.js';
import { notice } from '../ui/states.js';
import { attempt } from '../ui/toast.js';
import { warningNotice } from '../ui/warnings.js';
import { readDiff } from './job.js';
import { lineList, longList } from './long-list.js';
import { staffChanges } from './staff-changes.js';

/** @import { Diff } from '../api/types.js' */
/** @import { Wording } from '../ui/warnings.js' */
/** @import { Outcome, Report } from './job.js' */

/** @param {Report['problems']} problems @param {Wording} word */
function problemTable(problems, word) {
  const element = longList(t('Every problem'), problems, (shown) =>
    table(
      [t('Where'), t('Problem')],
      shown.map(({ location, message }) => [location, word(message)]),
    ),
  );
  element.classList.add('problems');
  return element;
}

/** One line for each cause. Where a line stands for several rows, all of them are a click away. @param {Report} report @param {Wording} word */
function causeList({ causes, problems }, word) {
  const lines = lineList(t('Problems'), causes, ({ code, summary }) => [meaningOf(code), word(summary)]);
  const rows = () => h('details', {}, h('summary', {}, t('Every problem')), problemTable(problems, word));
  return h('div', 'fields', lines, problems.length > causes.length && rows());
}

/** @param {Report} report */
export function countsOf({ created, updated, unchanged, people, units }) {
  return [
    t('{created} new, {updated} updated, {unchanged} unchanged.', { created, updated, unchanged }),
    people.disabled && t('{n} person disabled.|{n} people disabled.', { n: people.disabled }),
    units.disabled && t('{n} unit disabled.|{n} units disabled.', { n: units.disabled }),
  ]
    .filter(Boolean)
    .join(' ');
}

/** @param {Report} report */
export const countProblems = ({ causes }) => causes.reduce((sum, { count }) => sum + count, 0);

/** @param {Report} report */
export const lossOf = ({ skipping: { rows, links } }) =>
  t('Skipping leaves out rows: {rows}, links or values: {links}.', { rows, links });

/** The first line of a preview that nothing stops. @param {Report} report */
export function previewNotice(report) {
  const n = report.problems.length;
  const skipped =
    n > 0 && ` ${t('{n} problem will be skipped.|{n} problems will be skipped.', { n })} ${lossOf(report)}`;
  return notice(n ? 'warning' : 'success', t('Preview:'), ' ', countsOf(report), skipped);
}

/** @param {string} cause @param {string} advice @param {() => unknown} allow */
export const massChangeNotice = (cause, advice, allow) =>
  notice('danger', h('p', {}, cause, ' ', advice), button(t('Allow this mass change, and preview it'), allow));

/** @param {string} job @param {Diff} first the start of its difference */
function jobImpact(job, first) {
  /** @param {number} count */
  const relist = (count) =>
    attempt(async () => {
      const diff = await readDiff(job, count);
      if (diff) fill(element, impactOf(diff, count, relist));
    });
  /** @type {HTMLElement} */
  const element = h('div', 'preview', impactOf(first, FIRST_LISTED, relist));
  return element;
}

/** Its problems, warnings, people, notes and impact. @param {Outcome} outcome @param {Wording} [word] */
export function detailsOf({ id, report, diff }, word = (message) => message) {
  if (!report) return null;
  const notes = report.notes.map((note) => h('li', {}, word(note)));
  return [
    report.problems.length > 0 && causeList(report, word),
    warningNotice(report.warnings, word),
    ...staffChanges(report),
    notes.length > 0 && h('ul', 'events', notes),
    diff && jobImpact(id, diff),
  ];
}

/** A labelled bar, and the way to move it. @param {string} label */
export function progressBar(label) {
  const bar = h('progress', { 'aria-label': label });
  /** @type {import('./job.js').Progress} */
  const advance = (done, total) => total && (bar.value = done / total);
  return { element: h('div', {}, h('p', 'muted', label), bar), advance };
}
