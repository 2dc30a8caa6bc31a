import { formatNumber, t } from '../app/i18n.js';
import { FIRST_LISTED, impactOf } from '../time/diff.js';
import { badge, button, table } from '../ui/controls.js';
import { fill, h } from '../ui/dom.js';
import { textField } from '../ui/form.js';
import { showMore } from '../ui/region.js';
import { nothing, notice } from '../ui/states.js';
import { attempt } from '../ui/toast.js';
import { warningNotice } from '../ui/warnings.js';
import { saveAs } from './download.js';
import { isMassChange, readDiff } from './job.js';

/** @import { Diff } from '../api/types.js' */
/** @import { Content } from '../ui/dom.js' */
/** @import { Outcome, PersonChange, Report } from './job.js' */

/**
 * A box for a list that can run to thousands, so it draws more only on request.
 * @template T
 * @param {string} label @param {T[]} items @param {(shown: T[]) => Content} render
 */
function longList(label, items, render) {
  const element = h('section', { class: 'long-list', 'aria-label': label, tabindex: 0 });
  /** @param {number} count */
  function show(count) {
    fill(
      element,
      render(items.slice(0, count)),
      showMore(items.length - count, () => show(count * 4)),
    );
  }
  show(50);
  return element;
}

/** @param {Report['problems']} problems */
function problemTable(problems) {
  const element = longList(t('Every problem'), problems, (shown) =>
    table(
      [t('Where'), t('Problem')],
      shown.map(({ location, message }) => [location, message]),
    ),
  );
  element.classList.add('problems');
  return element;
}

/** One line for each cause. Where a line stands for several rows, all of them are a click away. @param {Report} report */
function causeList({ causes, problems }) {
  const lines = longList(t('Problems'), causes, (shown) =>
    h(
      'ul',
      'events',
      shown.map(({ summary }) => h('li', {}, summary)),
    ),
  );
  const rows = () => h('details', {}, h('summary', {}, t('Every problem')), problemTable(problems));
  return [lines, problems.length > causes.length && rows()];
}

/** @param {number} n @param {(name: string) => void} choose */
function companyOffer(n, choose) {
  const name = textField(t('Name of the company'));
  const accept = () => name.value() && choose(String(name.value()));
  // Enter would otherwise submit the import as it stands.
  name.element.addEventListener('keydown', (event) => event.key === 'Enter' && (event.preventDefault(), accept()));
  return notice(
    'warning',
    h(
      'p',
      {},
      t('{n} new unit would be an organisation of its own.|{n} new units would each be an organisation.', { n }),
    ),
    h('div', 'row confirm', name.element, button(t('Put them in one company'), accept)),
  );
}

/** @param {Report} report */
export function saveMappingButton({ savedMapping, mapping }) {
  if (!savedMapping || !mapping.length) return null;
  const save = () => saveAs(new Blob([savedMapping], { type: 'application/json' }), 'mapping.json');
  return button(t('Save the mapping for next time'), save, { icon: 'download' });
}

/** @param {Report} report */
const lossOf = ({ skipping: { rows, links } }) =>
  t('Skipping leaves out rows: {rows}, links or values: {links}.', { rows, links });

/** @param {string} label @param {PersonChange[]} people @param {number} total */
function peopleList(label, people, total) {
  if (!total) return null;
  return h(
    'div',
    {},
    h('h3', {}, label, ' ', badge(formatNumber(total))),
    longList(label, people, (shown) =>
      h(
        'ul',
        'events',
        shown.map(({ summary }) => h('li', {}, summary)),
      ),
    ),
    total > people.length && nothing(t('Only the first {n} of each kind are listed.', { n: people.length })),
  );
}

/** Leavers come first: they are the ones who lose access if the file is wrong. @param {Report} report */
const peopleLists = (report) => [
  peopleList(t('Leavers'), report.leavers, report.leaverCount),
  peopleList(t('Joiners'), report.joiners, report.joinerCount),
  peopleList(t('Movers'), report.movers, report.moverCount),
];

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

/** @param {Report | null} report @param {() => void} allow */
function massChangeNotice(report, allow) {
  const n = report?.leaverCount ?? 0;
  return notice(
    'danger',
    h(
      'p',
      {},
      n
        ? t('Stopped: this file would disable {n} person.|Stopped: this file would disable {n} people.', { n })
        : t('Stopped: this file is empty.'),
      ' ',
      t('Check that it is the right file, and that it is complete.'),
    ),
    button(t('Allow this mass change, and preview it'), allow),
  );
}

/** @param {string} job @param {Diff} first the start of its difference */
function importImpact(job, first) {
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

/**
 * What an import would do, or what stands in its way.
 * @param {Outcome} outcome @param {{ allowMassChange: () => void, setCompany: (name: string) => void }} offers
 */
export function previewOf(outcome, { allowMassChange, setCompany }) {
  const { state, error, report, diff } = outcome;
  const problems = report?.problems ?? [];
  const n = problems.length;
  const refused = n
    ? [
        t('{n} problem stops this import.|{n} problems stop this import.', { n }),
        report?.skipping.advised && [' ', t('Fix the file, or choose to skip what is wrong.'), ' ', lossOf(report)],
      ]
    : error;
  return [
    state === 'SUCCEEDED' && report
      ? notice(
          n ? 'warning' : 'success',
          t('Preview:'),
          ' ',
          countsOf(report),
          n > 0 && [' ', t('{n} problem will be skipped.|{n} problems will be skipped.', { n }), ' ', lossOf(report)],
        )
      : isMassChange(outcome)
        ? massChangeNotice(report, allowMassChange)
        : notice('danger', h('span', 'cause', refused)),
    n > 0 && report && causeList(report),
    state === 'SUCCEEDED' && report && report.looseRoots > 0 && companyOffer(report.looseRoots, setCompany),
    ...(report ? [warningNotice(report.warnings), ...peopleLists(report)] : []),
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
    diff && importImpact(outcome.id, diff),
  ];
}
