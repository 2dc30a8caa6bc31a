// An import from its preview to its commit.

import { ApiError, select } from '../api/client.js';
import { formatDay, t } from '../app/i18n.js';
import { viewer } from '../app/session.js';
import { commitAsPreviewed } from '../edit/previewed.js';
import { reasonField } from '../edit/provenance.js';
import { announce } from '../edit/write.js';
import { section } from '../ui/controls.js';
import { fill, h } from '../ui/dom.js';
import { submitting } from '../ui/form.js';
import { icon } from '../ui/icons.js';
import { coalesce, refreshNow } from '../ui/live.js';
import { explain, notice } from '../ui/states.js';
import { runImport } from './job.js';
import { planNotice, previewOf, resultOf } from './outcome.js';
import { progressBar } from './report.js';
import { importSetup } from './setup.js';

/** @import { Options, Outcome } from './job.js' */
/** @import { Reading } from './reading.js' */
/** @typedef {{ reading: Reading, options: Options, revision: number, outcome: Outcome }} Preview */

/** Whether a plan of that name is still to be applied. @param {string} name */
async function isPlanned(name) {
  /** @type {{ plans: { name: string, state: string }[] }} */
  const { plans } = await select('plans { name state }');
  return plans.some((plan) => plan.name === name && plan.state !== 'APPLIED');
}

export function importSection() {
  /** Given for one file, read in one way. Another file or setting takes it back. */
  let allowMassChange = false;
  /** Counts the changes to the file and its settings, so that the answer to an earlier question is never shown. */
  let version = 0;
  /** What is on show, and all that can be confirmed. @type {Preview | null} */
  let seen = null;
  /** The one company is filled in once, so that the user can take it out again. */
  let hasOfferedCompany = false;
  const setup = importSetup(() => previewAgain(false));
  const result = h('div', { class: 'fields outcome', tabindex: -1 });
  const [problem, verb, reason] = [h('div', 'problem'), h('span'), reasonField()];
  const confirm = h(
    'form',
    { class: 'row confirm', hidden: true, onsubmit: submitting(problem, commit) },
    reason.element,
    h('button', 'button primary', icon('upload'), verb),
  );

  /** @param {string} label */
  function showProgress(label) {
    // The button that was pressed is about to go, and the keyboard's place with it.
    if ([result, confirm].some((part) => part.contains(document.activeElement))) result.focus({ preventScroll: true });
    const bar = progressBar(label);
    confirm.hidden = true;
    fill(result, bar.element);
    return bar.advance;
  }

  /** @param {boolean} isAllowed whether a mass change is */
  function previewAgain(isAllowed) {
    allowMassChange = isAllowed;
    version++;
    seen = null;
    confirm.hidden = true;
    fill(problem);
    preview();
  }

  /** @param {Preview} shown @param {boolean} replacesPlan */
  function show({ reading, options, outcome }, replacesPlan) {
    const offers = {
      ...setup.controlsFor(reading),
      companies: setup.place.companies(),
      allowMassChange: () => previewAgain(true),
    };
    fill(
      result,
      allowMassChange && notice('warning', t('You have allowed a mass change, for this file only.')),
      Boolean(options.plan) && planNotice(String(options.effectiveAt), replacesPlan),
      ...previewOf(outcome, offers),
    );
    fill(verb, options.plan ? t('Schedule the import') : t('Import'));
    confirm.hidden = outcome.state !== 'SUCCEEDED';
  }

  /** The list of everyone is that of the one company, also in a browser that has not seen last month's. @param {Preview} made */
  function missedCompany({ options, outcome }) {
    const [only, other] = setup.place.companies();
    if (viewer.within) return null;
    return options.full && outcome.report?.looseRoots && !options.under && !other && !hasOfferedCompany ? only : null;
  }

  /** @param {() => boolean} isStale */
  async function makePreview(isStale) {
    const progress = showProgress(t('Reading the file…'));
    const reading = await setup.look();
    if (!reading) return fill(result);
    const [{ revision, privateFields }] = await Promise.all([select('revision privateFields'), setup.place.refresh()]);
    if (isStale()) return;
    if (reading.tables.length) setup.showColumns(reading, privateFields);
    /** @type {Options} */
    const options = { ...setup.optionsFor(reading), allowMassChange };
    const replacesPlan = typeof options.plan === 'string' && (await isPlanned(options.plan));
    const outcome = await runImport(reading.file, { ...options, dryRun: true }, progress);
    if (isStale()) return;
    if (!reading.tables.length && outcome.report) reading.takeKeys(outcome.report);
    setup.showColumns(reading, privateFields);
    const company = missedCompany({ reading, options, revision, outcome });
    if (company) {
      hasOfferedCompany = true;
      return setup.place.choose(company.name);
    }
    seen = { reading, options, revision, outcome };
    show(seen, replacesPlan);
  }

  const preview = coalesce(async () => {
    const asked = version;
    seen = null;
    await makePreview(() => asked !== version).catch((error) => fill(result, notice('danger', explain(error))));
  });

  async function importAsSeen() {
    if (!seen) throw new Error(t('Look at the preview, then confirm.'));
    const { reading, options, revision } = seen;
    const write = { reason: reason.value() ?? reading.file.name, expectedRevision: revision };
    const outcome = await runImport(reading.file, { ...options, ...write }, showProgress(t('Importing…')));
    const { state, error, errorCode, report } = outcome;
    if (state !== 'SUCCEEDED' || !report) throw new ApiError(error ?? '', errorCode ?? 'INVALID');
    return { reading, options, report, revision: outcome.revision };
  }

  async function commit() {
    const effect = () => seen && [seen.options, seen.outcome.report, seen.outcome.diff];
    setup.element.disabled = true;
    try {
      const { reading, options, report, revision } = await commitAsPreviewed({ commit: importAsSeen, preview, effect });
      const day = formatDay(String(options.effectiveAt ?? new Date()));
      const message = report.planId ? t('Scheduled for {day}.', { day }) : t('Imported.');
      if (report.planId) refreshNow();
      else announce(revision, message);
      seen = null;
      hasOfferedCompany = false;
      fill(result, resultOf(report, message, setup.controlsFor(reading)));
      await setup.finish(reading, report);
    } catch (error) {
      if (seen && confirm.hidden) await preview();
      throw error;
    } finally {
      setup.element.disabled = false;
    }
  }

  const element = section(t('Import'), h('div', 'fields padded', setup.element, result, problem, confirm));
  element.classList.add('edits');
  return element;
}
