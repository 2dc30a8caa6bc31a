// Checks that the log is the one that was written, and gives the hash to note for the next check.

import { select } from '../api/client.js';
import { formatNumber, formatTime, t } from '../app/i18n.js';
import { copyFrom } from '../ui/clipboard.js';
import { button, section } from '../ui/controls.js';
import { fill, h } from '../ui/dom.js';
import { submitting, textField } from '../ui/form.js';
import { icon } from '../ui/icons.js';
import { loading, notice } from '../ui/states.js';
import { attempt } from '../ui/toast.js';
import { auditPage } from './frame.js';

/** @typedef {{ hash: string | null, revision: number | null }} Noted */
/** @typedef {{ revision: number | null, message: string }} Fault */
/** @typedef {{ revision: number, hash: string, events: number, erasedPeople: number, expectedAt: number | null, fault: Fault | null }} Verification */

const VERIFY = `verify(hash: $hash, revision: $revision) {
  revision hash events erasedPeople expectedAt fault { revision message }
}`;

/** @param {Verification} found */
function intact({ revision, hash, events, erasedPeople, expectedAt }) {
  const proof =
    expectedAt === null
      ? t('Only a hash that was noted earlier can show that it was not rewritten as a whole, or cut short.')
      : t('Your hash is that of revision {n}, so everything up to there is as it was, apart from erased data.', {
          n: expectedAt,
        });
  const code = h('code', 'hash', hash);
  const copy = button(t('Copy the hash'), () => attempt(() => copyFrom(code)), { icon: 'copy' });
  /** @type {[string, import('../ui/dom.js').Content][]} */
  const facts = [
    [t('Checked'), formatTime(Date.now())],
    [t('Revision'), String(revision)],
    [t('Hash'), h('div', 'row wrap', code, copy)],
    [t('Events'), formatNumber(events)],
    [t('People erased'), formatNumber(erasedPeople)],
  ];
  return [
    notice('success', h('strong', {}, t('The log is intact.')), h('p', {}, proof)),
    h(
      'dl',
      'facts',
      facts.map(([name, value]) => [h('dt', {}, name), h('dd', {}, value)]),
    ),
    h('p', 'muted', t('Note the revision and the hash somewhere that this server’s administrators cannot change.')),
  ];
}

/** @param {Verification} found @param {Fault} fault @param {Noted} noted */
function faultText({ revision: end, expectedAt }, fault, noted) {
  if (fault.revision === null && expectedAt !== null)
    return t('Your hash is that of revision {n}, and not of the revision that you gave.', { n: expectedAt });
  if (fault.revision === null && noted.hash)
    return t('No revision has your hash. If you copied it correctly, the log has been rewritten or cut short.');
  // A damaged commit also ends the check before the noted revision, so this cannot say which of the two it is.
  if (noted.revision !== null && noted.revision > end)
    return t('The log holds only up to revision {n}, but your hash was noted later. It was cut short or damaged.', {
      n: end,
    });
  return fault.revision === null
    ? t('The stored log is damaged.')
    : t('The stored log is damaged. The first bad revision is {n}.', { n: fault.revision });
}

/** No hash is offered here: it could be noted as if it were sound. @param {Verification} found @param {Fault} fault @param {Noted} noted */
function faulty(found, fault, noted) {
  return notice(
    'danger',
    h('strong', {}, t('The log failed the check.')),
    h('p', {}, faultText(found, fault, noted)),
    h('p', {}, t('If what you entered is right, ask whoever runs the server to restore a backup and verify that.')),
    h('p', {}, t('The server’s own words: {message}', { message: fault.message })),
  );
}

/** @returns {import('../app/views.js').View} */
export function verifyView() {
  const hash = textField(t('A hash that you noted earlier (optional)'), '', { spellcheck: 'false' });
  const revision = textField(t('Its revision (optional)'), '', { type: 'number', min: 0, step: 1 });
  const problem = h('div', 'problem');
  const result = h('div', 'fields verdict');

  /** @returns {Noted} */
  function notedEarlier() {
    const noted = { hash: hash.value()?.toLowerCase() ?? null, revision: revision.value() };
    if (noted.hash && !/^[0-9a-f]{64}$/.test(noted.hash))
      throw new Error(t('A hash has 64 characters, each from 0 to 9 or a to f. Check that you copied all of it.'));
    if (noted.revision && !noted.hash) throw new Error(t('Enter the hash that you noted at that revision.'));
    return { hash: noted.hash, revision: noted.revision === null ? null : Number(noted.revision) };
  }

  async function verify() {
    fill(result);
    const noted = notedEarlier();
    fill(result, loading());
    /** @type {{ verify: Verification }} */
    const { verify: found } = await select(VERIFY, {
      hash: ['String', noted.hash],
      revision: ['Revision', noted.revision],
    }).finally(() => fill(result));
    fill(result, found.fault ? faulty(found, found.fault, noted) : intact(found));
  }

  /** @type {HTMLFormElement} */
  const form = h(
    'form',
    // A verdict must not stand under a hash that it did not check.
    { class: 'fields padded', onsubmit: submitting(problem, verify), oninput: () => form.ariaBusy || fill(result) },
    h('div', 'noted-hash', hash.element, revision.element),
    h('div', 'row', h('button', 'button primary', icon('audit'), t('Verify'))),
    problem,
    result,
  );
  const lead = t('Reads every change again, and checks that none has been altered.');
  return auditPage('verify', lead, [section(t('Verify the log'), form)]);
}
