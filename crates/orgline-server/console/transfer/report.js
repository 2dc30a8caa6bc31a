import { t } from '../app/i18n.js';
import { impactOf } from '../edit/write.js';
import { badge, table } from '../ui/controls.js';
import { fill, h } from '../ui/dom.js';
import { showMore } from '../ui/region.js';
import { notice } from '../ui/states.js';

/** @import { Outcome, Report } from './job.js' */

/** @param {Report['problems']} problems */
function problemTable(problems) {
  const element = h('section', { class: 'problems', 'aria-label': t('Problems') });
  /** @param {number} count */
  function show(count) {
    const rows = problems.slice(0, count).map(({ location, message }) => [location, message]);
    fill(
      element,
      table([t('Where'), t('Problem')], rows),
      showMore(problems.length - count, () => show(count * 4)),
    );
  }
  show(50);
  return element;
}

/** @param {Report} report */
export const countsOf = ({ created, updated, unchanged }) =>
  t('{created} new, {updated} updated, {unchanged} unchanged.', { created, updated, unchanged });

/** What an import would do, or what stands in its way. @param {Outcome} outcome */
export function previewOf({ state, error, report, diff }) {
  const problems = report?.problems ?? [];
  const n = problems.length;
  const refused = n
    ? t(
        '{n} problem stops this import. Fix the file, or choose to skip it.|{n} problems stop this import. Fix the file, or choose to skip them.',
        { n },
      )
    : error;
  return [
    state === 'SUCCEEDED' && report
      ? notice(
          n ? 'warning' : 'success',
          t('Preview:'),
          ' ',
          countsOf(report),
          n > 0 && [' ', t('{n} problem will be skipped.|{n} problems will be skipped.', { n })],
        )
      : notice('danger', h('span', 'cause', refused)),
    n > 0 && problemTable(problems),
    report &&
      report.mapping.length > 0 &&
      h(
        'section',
        { 'aria-label': t('How the columns are read') },
        h('h3', {}, t('How the columns are read')),
        h(
          'div',
          'chips',
          report.mapping.map(({ column, field }) =>
            badge(`${column} → ${field}`, ['attribute', 'dropped'].includes(field) ? '' : 'accent'),
          ),
        ),
      ),
    report &&
      report.notes.length > 0 &&
      h(
        'ul',
        'events',
        report.notes.map((note) => h('li', {}, note)),
      ),
    diff && h('div', 'preview', impactOf(diff)),
  ];
}
