import { readFrom } from '../api/client.js';
import { readEach } from '../api/directory.js';
import { formatDay, formatNumber, t } from '../app/i18n.js';
import { commitAsPreviewed } from '../edit/previewed.js';
import { mutation } from '../edit/write.js';
import { diffFields, FIRST_LISTED, impactOf, longestList } from '../time/diff.js';
import { lineList } from '../transfer/long-list.js';
import { badge, section } from '../ui/controls.js';
import { openDialog } from '../ui/dialog.js';
import { fill, h } from '../ui/dom.js';
import { nodesField, submitting, textArea, textField } from '../ui/form.js';
import { refreshNow } from '../ui/live.js';
import { nothing, notice } from '../ui/states.js';
import { attempt, toast } from '../ui/toast.js';
import { warningNotice, WARNINGS } from '../ui/warnings.js';
import { consent } from './common.js';

/** @import { Diff, Ref, Warning } from '../api/types.js' */
/** @import { Content } from '../ui/dom.js' */
/** @typedef {{ revision: number, time: string, reason: string | null }} Commit */
/** @typedef {{ records: number, people: { id: string, name: string, email: string | null }[], reasons: number[], notices: number[] }} Erasure */

const MOST_NAMED = 1000;
const MOST_QUOTED = 50;

/** @param {number[]} revisions @returns {Promise<Commit[]>} */
const readCommits = (revisions) =>
  readEach(
    revisions.slice(0, MOST_QUOTED),
    (revision, variable) => `commit(revision: ${variable('Revision!', revision)}) { revision time reason }`,
    null,
  );

/** @template T @param {string} label @param {number} total @param {T[]} items @param {(item: T) => Content} line */
function losses(label, total, items, line) {
  return h(
    'div',
    {},
    h('h3', {}, label, ' ', badge(formatNumber(total), total ? 'removed' : '')),
    items.length > 0 && lineList(label, items, line),
    total > items.length && nothing(t('and {n} more', { n: total - items.length })),
  );
}

/** @param {Commit} commit */
const when = ({ revision, time }) => h('span', 'muted', `${t('Revision {n}', { n: revision })} · ${formatDay(time)} `);

/** @param {Erasure} erasure */
async function whatGoes({ records, people, reasons, notices }) {
  const [reasoned, notified] = await Promise.all([readCommits(reasons), readCommits(notices)]);
  return [
    losses(t('Records that are erased'), records, people, ({ id, name, email }) => [
      h('strong', {}, name),
      h('span', 'muted', ` (${[id, email].filter(Boolean).join(', ')})`),
    ]),
    losses(t('Reasons that go from the history'), reasons.length, reasoned, (commit) => [when(commit), commit.reason]),
    losses(t('Notices that lose their text'), notices.length, notified, when),
  ];
}

/** The records have a list of their own, and a difference would call their erasure something added. @param {Diff} diff @returns {Diff} */
function withoutRecords(diff) {
  const links = diff.links.filter(({ details }) => details.some(({ what }) => what !== 'personal data'));
  return { ...diff, links, linkCount: diff.linkCount - (diff.links.length - links.length) };
}

/** Shows what an erasure would destroy, and destroys only that. @param {string[]} ids @param {() => unknown} [after] */
async function confirmErasure(ids, after) {
  const write = mutation('erasePeople', { input: ['IdsInput!', { ids }] });
  const shown = h('div', 'fields');
  const reason = textField(t('Reason'), '', {
    placeholder: t('Such as the request’s number. Do not name the person.'),
  });
  let count = FIRST_LISTED;
  /** @type {{ revision: number, erasure: Erasure | null, warnings: Warning[], diff: Diff | null }} */
  let seen;

  async function preview() {
    const erasure = `erasure { records people(first: ${MOST_NAMED}) { id name email } reasons notices }`;
    const result = await write({ dryRun: true }, `revision ${erasure} ${WARNINGS} diff { ${diffFields(count)} }`);
    /** @param {number} larger */
    const listMore = (larger) => ((count = larger), attempt(preview));
    const diff = result.diff && withoutRecords(result.diff);
    fill(
      shown,
      warningNotice(result.warnings),
      result.erasure && (await whatGoes(result.erasure)),
      // Those who were removed have no place in today's directory to lose.
      diff && longestList(diff) > 0 && h('div', 'preview', impactOf(diff, count, listMore)),
    );
    seen = result;
  }

  async function submit() {
    const options = () => ({ reason: reason.value(), expectedRevision: seen.revision });
    const commit = () => write(options(), 'revision commit { revision }');
    const result = await commitAsPreviewed({ commit, preview, effect: () => [seen.erasure, seen.warnings, seen.diff] });
    readFrom(result.revision);
    refreshNow();
    toast(
      result.commit || seen.warnings.some(({ code }) => code === 'ONLY_PLANNED')
        ? t('Erased.')
        : t('Nothing needed to change.'),
    );
  }

  await preview();
  const meaning = t(
    'Their personal data is destroyed in all of history. A nameless placeholder keeps their place in the past.',
  );
  openDialog({
    title: t('Erase {n} person|Erase {n} people', { n: ids.length }),
    body: [
      h('div', { class: 'outcome', tabindex: -1, autofocus: true }, notice('danger', meaning)),
      shown,
      reason.element,
      consent(t('I understand that this cannot be undone')),
    ],
    confirm: t('Erase for good'),
    danger: true,
    wide: true,
    submit,
    next: after,
  });
}

/** For a person's menu of actions. It needs ADMIN. @param {Ref} person */
export const erasePerson = (person) => confirmErasure([person.id]);

/** @param {() => unknown} erased */
function erasureForm(erased) {
  const people = nodesField(t('People, also those who are disabled or removed'), ['PERSON'], {
    many: true,
    withRemoved: true,
  });
  const others = textArea(t('Or their IDs, one to a line'));
  const problem = h('div', 'problem');
  function review() {
    const typed = others.value()?.split(/\s*\n\s*/) ?? [];
    const ids = [...new Set([...people.value().map(({ id }) => id), ...typed])];
    if (!ids.length) throw new Error(t('Choose a person, or give an ID.'));
    return confirmErasure(ids, erased);
  }
  return h(
    'form',
    { class: 'fields padded', onsubmit: submitting(problem, review) },
    h('div', 'columns', people.element, others.element),
    h(
      'small',
      {},
      t(
        'Erasure does not reach earlier backups, exports or a source. Keep a list of requests, and erase again after a restore.',
      ),
    ),
    problem,
    h('div', 'row', h('button', 'button primary', t('Preview the erasure'))),
  );
}

/** @returns {import('./view.js').Part} */
export function erasurePart() {
  const holder = h('div');
  // The names and ids of those who were erased must not stay on the page.
  function clear() {
    fill(
      holder,
      erasureForm(() => (clear(), holder.querySelector('button')?.focus())),
    );
  }
  clear();
  return {
    lead: t(
      'Destroys a person’s data in the directory and in all of its history. For someone who has only left, offboard them instead.',
    ),
    body: section(t('Whom to erase'), holder),
  };
}
