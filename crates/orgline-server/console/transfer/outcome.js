// What the import page says of a preview, and of a finished import.

import { formatDay, t, withLocalTimes } from '../app/i18n.js';
import { href } from '../app/router.js';
import { button, linkButton } from '../ui/controls.js';
import { h } from '../ui/dom.js';
import { dateAdvice, notice } from '../ui/states.js';
import { warningNotice } from '../ui/warnings.js';
import { saveAs } from './download.js';
import { withoutFlags } from './hints.js';
import { isMassChange } from './job.js';
import { remedyFor } from './remedies.js';
import { countsOf, detailsOf, lossOf, massChangeNotice, previewNotice } from './report.js';

/** @import { Outcome, Report } from './job.js' */
/** @import { Controls } from './remedies.js' */
/** @typedef {Controls & { companies: { name: string }[], allowMassChange: () => void }} Offers */

const MOST_COMPANIES_OFFERED = 3;

/** @param {number} n @param {Offers} offers */
function companyOffer(n, { companies, setCompany, focus }) {
  const existing = companies
    .slice(0, MOST_COMPANIES_OFFERED)
    .map(({ name }) => button(t('Put them in {name}', { name }), () => setCompany(name)));
  const naming = button(t('Name their company'), () => focus(t('Name of the company')));
  const cause = t('{n} new unit would be an organisation of its own.|{n} new units would each be an organisation.', {
    n,
  });
  return notice('warning', h('p', {}, cause), h('div', 'row wrap offers', existing, naming));
}

/** @param {Outcome} outcome @param {Offers} offers @param {import('../ui/warnings.js').Wording} word */
function refusal(outcome, offers, word) {
  const { error, report } = outcome;
  if (isMassChange(outcome)) {
    const n = report?.leaverCount ?? 0;
    const cause = n
      ? t('Stopped: this file would disable {n} person.|Stopped: this file would disable {n} people.', { n })
      : t('Stopped: this file is empty.');
    return massChangeNotice(
      cause,
      t('Check that it is the right file, and that it is complete.'),
      offers.allowMassChange,
    );
  }
  if (!report?.problems.length) {
    return notice('danger', h('span', 'cause', word(withLocalTimes(error ?? ''))), dateAdvice(error ?? ''));
  }
  return notice(
    'danger',
    t('{n} problem stops this import.|{n} problems stop this import.', { n: report.problems.length }),
    report.skipping.advised && [' ', t('Fix the file, or choose to skip what is wrong.'), ' ', lossOf(report)],
  );
}

/** What an import would do, or what stands in its way. @param {Outcome} outcome @param {Offers} offers */
export function previewOf(outcome, offers) {
  /** @param {string} message */
  const word = (message) => withoutFlags(message, (hint) => remedyFor(hint, offers));
  const { state, report } = outcome;
  if (!report) return [refusal(outcome, offers, word)];
  const isLoose = state === 'SUCCEEDED' && report.looseRoots > 0;
  /** The table's caption and the offer say these in the user's language. @param {string} note */
  const isSaid = (note) => /^Read .* as a table of/.test(note) || (isLoose && note.includes('--company'));
  const notes = report.notes.filter((note) => !isSaid(note));
  return [
    state === 'SUCCEEDED' ? previewNotice(report) : refusal(outcome, offers, word),
    isLoose && companyOffer(report.looseRoots, offers),
    detailsOf({ ...outcome, report: { ...report, notes } }, word),
  ];
}

/** @param {string} day @param {boolean} replaces */
export const planNotice = (day, replaces) =>
  notice(
    'warning',
    t('That day is to come, so this is kept as a plan and made then.'),
    replaces && ` ${t('It replaces the plan that a file of this name made for {day}.', { day: formatDay(day) })}`,
  );

/** @param {Report} report */
function saveMappingButton({ savedMapping, mapping }) {
  if (!savedMapping || !mapping.length) return null;
  const save = () => saveAs(new Blob([savedMapping], { type: 'application/json' }), 'mapping.json');
  return button(t('Save the mapping to share it'), save, { icon: 'download' });
}

/** @param {Report} report @param {string} message @param {Controls} controls only to name them: the file is gone */
export function resultOf(report, message, controls) {
  /** @param {string} warning */
  const word = (warning) => withoutFlags(warning, (hint) => ({ label: remedyFor(hint, controls).label }));
  const next = report.planId
    ? linkButton(t('Open the plan'), href('plan', {}, report.planId), 'plan')
    : linkButton(t('Open the chart'), href('chart'), 'chart');
  return [
    notice('success', message, ' ', countsOf(report)),
    warningNotice(report.warnings, word),
    h('div', 'row wrap', next, saveMappingButton(report)),
  ];
}
