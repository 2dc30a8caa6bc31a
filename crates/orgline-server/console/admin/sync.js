// Running a source's sync, dry or for good.

import { select } from '../api/client.js';
import { t } from '../app/i18n.js';
import { announce } from '../edit/write.js';
import { followJob, isMassChange } from '../transfer/job.js';
import {
  countProblems,
  countsOf,
  detailsOf,
  massChangeNotice,
  previewNotice,
  progressBar,
} from '../transfer/report.js';
import { button } from '../ui/controls.js';
import { openDialog } from '../ui/dialog.js';
import { fill, h } from '../ui/dom.js';
import { refreshNow } from '../ui/live.js';
import { explain, notice } from '../ui/states.js';
import { toast } from '../ui/toast.js';

/** @import { Outcome } from '../transfer/job.js' */

/** Of the causes of a sync's problems. Its report has them all. */
const MOST_TOLD = 3;

/** @param {string} id @param {boolean} dryRun @param {boolean} allowMassChange @returns {Promise<string>} its job */
async function start(id, dryRun, allowMassChange) {
  const { startSync } = await select(
    'startSync(source: $id, dryRun: $dryRun, allowMassChange: $allow) { id }',
    { id: ['ID!', id], dryRun: ['Boolean!', dryRun], allow: ['Boolean!', allowMassChange] },
    'mutation',
  );
  refreshNow();
  return startSync.id;
}

/** @param {string | null} error */
function massChangeCause(error) {
  const [, lost, all] = /would disable (\d+) of the source's (\d+)/.exec(error ?? '') ?? [];
  return lost
    ? t('Stopped: this sync would disable {lost} of {all} people.', { lost: Number(lost), all: Number(all) })
    : t('Stopped: this sync would disable too many people.');
}

/** @param {Pick<Outcome, 'error' | 'errorCode'>} job @param {() => unknown} allow */
export function failureNotice(job, allow) {
  if (!isMassChange(job)) return notice('danger', h('span', 'cause', job.error));
  return massChangeNotice(
    massChangeCause(job.error),
    t('Check the source’s filters and what its account may see.'),
    allow,
  );
}

/** Tells how a sync ended, also to someone who has gone to another page. @param {string} id @param {string} job */
async function report(id, job) {
  const outcome = await followJob(job, false);
  refreshNow();
  if (!outcome.report)
    return toast(t('The sync of {name} failed, and changed nothing.', { name: id }), { failed: true });
  const { causes, warnings } = outcome.report;
  const n = countProblems(outcome.report);
  const skipped = n ? t('{n} problem was skipped.|{n} problems were skipped.', { n }) : '';
  const told = [...causes.slice(0, MOST_TOLD).map(({ code, summary }) => ({ code, message: summary })), ...warnings];
  if (n && !outcome.revision) return toast(`${t('The sync changed nothing.')} ${skipped}`, { warnings: told });
  announce(outcome.revision, `${t('Synced.')} ${countsOf(outcome.report)} ${skipped}`.trim(), told);
}

/** @param {string} id */
export const syncNow = async (id) => report(id, await start(id, false, false));

/**
 * Shows what a sync would do, and offers to do it.
 * @param {{ id: string, enabled: boolean }} source
 * @param {{ allowMassChange?: boolean, back?: () => void }} [options] `back` opens the form that was just saved
 */
export async function dryRun({ id, enabled }, { allowMassChange = false, back } = {}) {
  const shown = h('div', { class: 'fields outcome', tabindex: -1 });
  /** @type {Outcome | null} */
  let seen = null;
  let job = '';

  async function preview() {
    const bar = progressBar(t('Reading the source…'));
    confirmButton.disabled = true;
    seen = null;
    fill(shown, bar.element);
    shown.focus();
    try {
      seen = await followJob(await start(id, true, allowMassChange), true, bar.advance);
    } catch (error) {
      return fill(shown, notice('danger', explain(error)));
    }
    const allow = () => ((allowMassChange = true), preview());
    fill(
      shown,
      allowMassChange && notice('warning', t('You have allowed a mass change, for this sync only.')),
      seen.report ? previewNotice(seen.report) : failureNotice(seen, allow),
      !enabled && notice('warning', t('This source is disabled, so it cannot be synced.')),
      detailsOf(seen),
    );
    confirmButton.disabled = !enabled || !seen.report;
    refreshNow();
  }

  const leavers = () => JSON.stringify([seen?.report?.leaverCount, seen?.report?.leavers]);

  async function submit() {
    // A sync reads the source afresh. With the guard lifted, nothing else would stop it if more people had gone.
    if (allowMassChange) {
      const agreed = leavers();
      await preview();
      if (leavers() !== agreed)
        throw new Error(t('The leavers have changed since the preview. Look at it again, then confirm.'));
      // The user may have cancelled while the source was read.
      if (!shown.isConnected) return;
    }
    job = await start(id, false, allowMassChange);
  }

  const { confirmButton, close } = openDialog({
    title: t('Dry run of {name}', { name: id }),
    body: [
      h('p', 'muted', t('Nothing has been stored. A sync reads the source again.')),
      back &&
        h(
          'div',
          'row',
          button(t('Back to the settings'), () => (close(), back()), { icon: 'edit' }),
        ),
      shown,
    ],
    confirm: t('Sync now'),
    wide: true,
    submit,
    next: () => job && report(id, job),
  });
  await preview();
}
