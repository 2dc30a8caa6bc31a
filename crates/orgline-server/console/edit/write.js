// Every edit goes through here: one commit, an impact preview where it matters, and a way back.
// An edit with a day to come, or inside a plan, is kept in a plan instead.

import { readFrom, select } from '../api/client.js';
import { t } from '../app/i18n.js';
import { mayPlan } from '../app/rights.js';
import { may } from '../app/session.js';
import { addToPlan, planFor } from '../plans/write.js';
import { diffFields, FIRST_LISTED, impactOf } from '../time/diff.js';
import { moment } from '../time/moment.js';
import { openDialog } from '../ui/dialog.js';
import { fill, h } from '../ui/dom.js';
import { coalesce, refreshNow } from '../ui/live.js';
import { explain, loading, notice } from '../ui/states.js';
import { attempt, toast } from '../ui/toast.js';
import { warningNotice, WARNINGS } from '../ui/warnings.js';
import { commitAsPreviewed } from './previewed.js';
import { isToCome, provenanceFields } from './provenance.js';

/** @import { Diff, Warning } from '../api/types.js' */
/** @import { Content } from '../ui/dom.js' */
/** @typedef {{ reason?: string | null, effectiveAt?: string | null, dryRun?: boolean, expectedRevision?: number, unchangedSince?: number }} Options */
/** @typedef {(options: Options, fields: string) => Promise<any>} Write */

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
const applying = (changes) => mutation('apply', { changes: ['[Change!]!', changes] });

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

/**
 * Gives the key of the first node that it adds.
 * @param {Write} write @param {string} message @param {Options} [options] @returns {Promise<string | undefined>}
 */
async function commit(write, message, options = {}) {
  const first = 'events(first: 1) { ... on NodeAdded { node { key } } }';
  const result = await write(options, `commit { revision ${first} } ${WARNINGS}`);
  announce(result.commit?.revision, message, result.warnings);
  return result.commit?.events[0]?.node?.key;
}

/**
 * Commits changes at once, or adds them to the open plan. Gives the key of the first node that they add.
 * @param {object[]} changes @param {string} message @param {Options} [options]
 */
export const save = (changes, message, options) =>
  moment.plan ? addToPlan(moment.plan, changes) : commit(applying(changes), message, options);

/**
 * A form whose changes are saved with a reason and a day.
 * @param {object} form
 * @param {string} form.title
 * @param {Content} form.body
 * @param {() => object[] | Promise<object[]>} form.changes
 * @param {string} [form.confirm]
 * @param {number} [form.unchangedSince] the revision that the form was filled from
 * @param {boolean} [form.wide]
 * @param {string} [form.dayLabel]
 * @param {() => string} [form.planName] for a day to come; the title by default
 * @param {(added: string | undefined) => unknown} [form.after] is given what `save` gives, unless the day is to come
 */
export function editDialog({ title, body, changes, confirm = t('Save'), unchangedSince, wide, ...form }) {
  const provenance = provenanceFields({ label: form.dayLabel, future: true });
  async function submit() {
    const { reason, effectiveAt } = provenance.value();
    if (isToCome(effectiveAt)) return planFor(effectiveAt, reason ?? form.planName?.() ?? title, await changes());
    const added = await save(await changes(), t('Saved.'), { reason, effectiveAt, unchangedSince });
    form.after?.(added);
  }
  // A plan has one reason and one day for all its changes, and those who keep their own details date nothing.
  const asked = !moment.plan && mayPlan() && provenance.element;
  openDialog({ title, body: [body, asked], confirm: moment.plan ? t('Add to the plan') : confirm, wide, submit });
}

/** @typedef {{ title: string, confirm: string, done: string, danger?: boolean, lead?: Content, after?: () => void }} Confirmation */

/**
 * Shows what a write would do, and commits only that.
 * @param {Confirmation & { write: Write, changes?: object[] }} options with the write's `changes`, it can be put off
 */
export async function confirmImpact({ title, write, changes, confirm, done, danger, lead, after }) {
  const impact = h('div', 'preview', loading());
  // An earlier date may not fit what has happened since, and the dry run says so.
  const provenance = provenanceFields({ redated: () => showPreview(), future: Boolean(changes) });
  /** @type {{ revision: number, diff: Diff, warnings: Warning[] }} */
  let seen;
  let count = FIRST_LISTED;

  async function preview() {
    const { effectiveAt } = provenance.value();
    const isPlanned = isToCome(effectiveAt);
    const options = { dryRun: true, effectiveAt: isPlanned ? null : effectiveAt };
    seen = await write(options, `revision ${WARNINGS} diff { ${diffFields(count)} }`);
    const caveat = t('This is the impact as things stand today. The plan’s page will show the impact on its day.');
    fill(
      impact,
      isPlanned && notice('warning', caveat),
      warningNotice(seen.warnings),
      seen.diff && impactOf(seen.diff, count, listMore),
    );
  }

  /** @param {number} larger */
  function listMore(larger) {
    count = larger;
    return showPreview();
  }

  async function submit() {
    const { reason, effectiveAt } = provenance.value();
    if (changes && isToCome(effectiveAt)) return planFor(effectiveAt, reason ?? title, changes);
    const commit = () => write({ reason, effectiveAt, expectedRevision: seen.revision }, 'commit { revision }');
    const result = await commitAsPreviewed({ commit, preview, effect: () => [seen.diff, seen.warnings] });
    announce(result.commit?.revision, done);
  }

  const body = [lead && h('p', 'muted', lead), impact, provenance.element];
  const next = () => isToCome(provenance.value().effectiveAt) || after?.();
  const { confirmButton } = openDialog({ title, body, confirm, danger, wide: true, submit, next });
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

/** For the button of a form that leads on to `confirmChanges`. */
export const previewLabel = () => (moment.plan ? t('Add to the plan') : t('Preview'));

/**
 * Previews changes and commits them. Inside a plan nothing is at stake yet, and the chart itself is the preview.
 * @param {Confirmation & { changes: object[] }} options
 */
export async function confirmChanges(options) {
  if (!moment.plan) return confirmImpact({ ...options, write: applying(options.changes) });
  await addToPlan(moment.plan, options.changes);
  options.after?.();
}

/** @param {string} title @param {object[]} changes @param {{ lead?: Content, after?: () => void }} [options] */
export function confirmRemoval(title, changes, options) {
  return confirmChanges({
    title,
    changes,
    confirm: t('Remove'),
    done: t('Removed.'),
    danger: true,
    ...options,
  });
}

/** @param {string} title @param {object[]} changes @param {() => void} [after] */
export const confirmMove = (title, changes, after) =>
  confirmChanges({ title, changes, confirm: t('Move'), done: t('Moved.'), after });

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
