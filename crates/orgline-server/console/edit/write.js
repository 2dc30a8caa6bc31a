// Every edit goes through here: one commit, an impact preview where it matters, and a way back.

import { hasCode, readFrom, select } from '../api/client.js';
import { t } from '../app/i18n.js';
import { may } from '../app/session.js';
import { diffFields, FIRST_LISTED, impactOf } from '../time/diff.js';
import { openDialog } from '../ui/dialog.js';
import { fill, h } from '../ui/dom.js';
import { coalesce, refreshNow } from '../ui/live.js';
import { explain, loading, notice } from '../ui/states.js';
import { attempt, toast } from '../ui/toast.js';
import { warningNotice, WARNINGS } from '../ui/warnings.js';
import { provenanceFields } from './provenance.js';

/** @import { Diff, Warning } from '../api/types.js' */
/** @import { Content } from '../ui/dom.js' */
/** @typedef {{ reason?: string | null, effectiveAt?: string | null, dryRun?: boolean, expectedRevision?: number, unchangedSince?: number }} Options */
/** @typedef {(options: Options, fields: string) => Promise<any>} Write */

/** How often a confirmed write is tried again when other commits keep landing without changing its impact. */
const RACES = 3;

/** @param {string} field @param {import('../api/client.js').Arguments} args @returns {Write} */
export function mutation(field, args) {
  const passed = [...Object.keys(args), 'options'].map((name) => `${name}: $${name}`).join(', ');
  return async (options, fields) =>
    (
      await select(
        `result: ${field}(${passed}) { ${fields} }`,
        { ...args, options: ['WriteOptions', options] },
        'mutation',
      )
    ).result;
}

/** @param {object[]} changes each a `Change` input */
export const applying = (changes) => mutation('apply', { changes: ['[Change!]!', changes] });

/** @param {number} revision */
const reverting = (revision) => mutation('revert', { revision: ['Revision!', revision] });

/**
 * Shows a finished write, and offers to undo it.
 * @param {number | null | undefined} revision of its commit @param {string} message
 * @param {Warning[]} [warnings] those that no preview has shown
 */
export function announce(revision, message, warnings) {
  if (!revision) return toast(t('Nothing needed to change.'), { warnings });
  readFrom(revision);
  refreshNow();
  const undo = () => attempt(() => commit(reverting(revision), t('Undone.')));
  toast(message, { undo: may('AUDIT') ? undo : undefined, warnings });
}

/** @param {Write} write @param {string} message @param {Options} [options] */
async function commit(write, message, options = {}) {
  const result = await write(options, `commit { revision } ${WARNINGS}`);
  announce(result.commit?.revision, message, result.warnings);
}

/** Commits changes at once. @param {object[]} changes @param {string} message @param {Options} [options] */
export const save = (changes, message, options) => commit(applying(changes), message, options);

/**
 * A form whose changes are saved with a reason.
 * @param {object} form
 * @param {string} form.title
 * @param {Content} form.body
 * @param {() => object[] | Promise<object[]>} form.changes
 * @param {string} [form.confirm]
 * @param {number} [form.unchangedSince] the revision that the form was filled from
 * @param {boolean} [form.wide]
 */
export function editDialog({ title, body, changes, confirm = t('Save'), unchangedSince, wide }) {
  const provenance = provenanceFields();
  const submit = async () => save(await changes(), t('Saved.'), { ...provenance.value(), unchangedSince });
  openDialog({ title, body: [body, provenance.element], confirm, wide, submit });
}

/**
 * Shows what a write would do, and commits only that.
 * @param {{ title: string, write: Write, confirm: string, done: string, danger?: boolean, lead?: Content, after?: () => void }} options
 */
export async function confirmImpact({ title, write, confirm, done, danger, lead, after }) {
  const impact = h('div', 'preview', loading());
  // An earlier date may not fit what has happened since, and the dry run says so.
  const provenance = provenanceFields({ redated: () => showPreview() });
  /** @type {{ revision: number, diff: Diff, warnings: Warning[] }} */
  let seen;
  let count = FIRST_LISTED;

  async function preview() {
    const { effectiveAt } = provenance.value();
    seen = await write({ dryRun: true, effectiveAt }, `revision ${WARNINGS} diff { ${diffFields(count)} }`);
    fill(impact, warningNotice(seen.warnings), seen.diff && impactOf(seen.diff, count, listMore));
  }

  /** @param {number} larger */
  function listMore(larger) {
    count = larger;
    return showPreview();
  }

  const effect = () => JSON.stringify([seen.diff, seen.warnings]);

  async function submit() {
    for (let race = 1; ; race++) {
      try {
        const result = await write({ ...provenance.value(), expectedRevision: seen.revision }, 'commit { revision }');
        return announce(result.commit?.revision, done);
      } catch (error) {
        if (!hasCode(error, 'CONFLICT') || race === RACES) throw error;
      }
      const agreed = effect();
      await preview();
      if (effect() !== agreed)
        throw new Error(t('Someone else’s change has altered the impact. Look at it again, then confirm.'));
    }
  }

  const body = [lead && h('p', 'muted', lead), impact, provenance.element];
  const { confirmButton } = openDialog({ title, body, confirm, danger, wide: true, submit, next: after });
  const showPreview = coalesce(async () => {
    confirmButton.disabled = true;
    try {
      await preview();
      confirmButton.disabled = false;
    } catch (error) {
      fill(impact, notice('danger', explain(error)));
    }
  });
  await showPreview();
}

/** @param {string} title @param {object[]} changes @param {{ lead?: Content, after?: () => void }} [options] */
export function confirmRemoval(title, changes, options) {
  return confirmImpact({
    title,
    write: applying(changes),
    confirm: t('Remove'),
    done: t('Removed.'),
    danger: true,
    ...options,
  });
}

/** @param {string} title @param {object[]} changes */
export const confirmMove = (title, changes) =>
  confirmImpact({ title, write: applying(changes), confirm: t('Move'), done: t('Moved.') });

/** @param {number} revision */
export function confirmRevert(revision) {
  return confirmImpact({
    title: t('Undo revision {n}', { n: revision }),
    lead: t('This adds a change that reverses it. The history keeps both.'),
    write: reverting(revision),
    confirm: t('Undo'),
    done: t('Undone.'),
  });
}
