import { t } from '../app/i18n.js';
import { href } from '../app/router.js';
import { reasonField } from '../edit/provenance.js';
import { announce } from '../edit/write.js';
import { linkButton, section } from '../ui/controls.js';
import { fill, h } from '../ui/dom.js';
import { submitting } from '../ui/form.js';
import { icon } from '../ui/icons.js';
import { coalesce } from '../ui/live.js';
import { explain, notice } from '../ui/states.js';
import { warningNotice } from '../ui/warnings.js';
import { runImport } from './job.js';
import { countsOf, previewOf, saveMappingButton } from './report.js';
import { settings } from './settings.js';

export function importSection() {
  /** @type {File | undefined} */
  let file;
  /** Given for one file, read in one way. Another file or setting takes it back. */
  let massChangeAllowed = false;
  const [result, problem, fileName] = [h('div', 'fields'), h('div', 'problem'), h('strong')];
  const reason = reasonField();
  const confirm = h(
    'footer',
    { class: 'row confirm', hidden: true },
    reason.element,
    h('button', 'button primary', icon('upload'), t('Import')),
  );

  /** @param {File} chosen @param {string[][]} extra @param {string} label */
  function run(chosen, extra, label) {
    const bar = h('progress', { 'aria-label': label });
    confirm.hidden = true;
    fill(result, h('p', 'muted', label), bar);
    return runImport(
      chosen,
      new URLSearchParams([...options.value(), ...(massChangeAllowed ? [['allowMassChange', 'true']] : []), ...extra]),
      (done, total) => total && (bar.value = done / total),
    );
  }

  const preview = coalesce(async () => {
    if (!file) return;
    fill(problem);
    try {
      const outcome = await run(file, [['dryRun', 'true']], t('Reading the file…'));
      fill(
        result,
        massChangeAllowed && notice('warning', t('You have allowed a mass change, for this file only.')),
        previewOf(outcome, offers),
      );
      options.offerFor(outcome.error);
      confirm.hidden = outcome.state !== 'SUCCEEDED';
    } catch (error) {
      fill(result, notice('danger', explain(error)));
    }
  });
  const options = settings(previewAfresh);
  const offers = { allowMassChange, setCompany: options.setCompany };

  function previewAfresh() {
    massChangeAllowed = false;
    preview();
  }

  function allowMassChange() {
    massChangeAllowed = true;
    preview();
  }

  /** @param {File | undefined} chosen */
  function choose(chosen) {
    file = chosen;
    fill(fileName, file?.name ?? t('Choose a file, or drop it here'));
    // Cleared, so that choosing the same file after mending it counts as a change.
    input.value = '';
    previewAfresh();
  }

  async function commit() {
    if (!file || confirm.hidden) return;
    const outcome = await run(file, [['reason', reason.value() ?? file.name]], t('Importing…')).catch((error) => {
      fill(result);
      confirm.hidden = false;
      throw error;
    });
    if (outcome.state !== 'SUCCEEDED' || !outcome.report) return fill(result, previewOf(outcome, offers));
    choose(undefined);
    announce(outcome.revision, t('Imported.'));
    fill(
      result,
      notice('success', t('Imported.'), ' ', countsOf(outcome.report)),
      warningNotice(outcome.report.warnings),
      h('div', 'row', linkButton(t('Open the chart'), href('chart'), 'chart'), saveMappingButton(outcome.report)),
    );
  }

  /** @type {HTMLInputElement} */
  const input = h('input', {
    type: 'file',
    'aria-label': t('File to import'),
    onchange: () => input.files?.[0] && choose(input.files[0]),
  });
  // The field covers the zone unseen, so it takes both clicks and drops.
  const zone = h(
    'div',
    'drop-zone',
    input,
    h('span', 'emblem', icon('upload')),
    fileName,
    h('small', {}, t('Excel, ODS, CSV, TSV, LDIF or JSON, as it was saved')),
  );
  choose(undefined);
  const element = section(
    t('Import'),
    h(
      'form',
      { class: 'fields padded', onsubmit: submitting(problem, commit) },
      zone,
      options.element,
      result,
      problem,
      confirm,
    ),
  );
  element.classList.add('edits');
  return element;
}
