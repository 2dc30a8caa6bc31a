// Printing the view on show. styles/print.css lays it out; this loads the rest of it first.

import { formatTime, t } from '../app/i18n.js';
import { viewer } from '../app/session.js';
import { momentCaption, readPlanName } from '../time/caption.js';
import { moment } from '../time/moment.js';
import { button } from '../ui/controls.js';
import { openDialog } from '../ui/dialog.js';
import { fill, h } from '../ui/dom.js';
import { icon } from '../ui/icons.js';
import { refreshNow } from '../ui/live.js';
import { MOST_PRINTED_ROWS, partsOnShow } from '../ui/paper.js';
import { attempt, toasts } from '../ui/toast.js';

/** @import { Part } from '../ui/paper.js' */

/** What arrives can hold more to load, as a page holds its cards. No view nests deeper than this. */
const MOST_ROUNDS = 8;
/** The side panels are not printed. */
const LOADING = 'main .loading:not([hidden] *, .inspector *, .reference *)';
const TEXT_CONTROLS = 'input:not([type=checkbox]), select, textarea';

/** What puts the screen back as it was. @type {(() => unknown)[]} */
const undos = [];
let isPreparing = false;
/** Kept ready, because a print from the browser's menu cannot wait for a request. @type {[string, string] | null} */
let namedPlan = null;

function restore() {
  for (const undo of undos.splice(0)) undo();
}

async function namePlan() {
  const id = moment.plan;
  const name = await readPlanName();
  namedPlan = id && name ? [id, name] : null;
}

function unfoldDetails() {
  for (const details of document.querySelectorAll('main details:not([open])')) {
    details.toggleAttribute('open', true);
    undos.push(() => details.removeAttribute('open'));
  }
}

/** The style sheet leaves these out, but cannot tell by itself that a field is empty. */
function markBlankFields() {
  for (const field of document.querySelectorAll('main :is(.field, .search-box)')) {
    const controls = /** @type {NodeListOf<HTMLInputElement>} */ (field.querySelectorAll(TEXT_CONTROLS));
    const isBlank = controls.length > 0 && [...controls].every(({ value }) => !value) && !field.querySelector('.chip');
    field.classList.toggle('blank', isBlank);
  }
}

/** Chromium searches the whole page for the target of each such link, which takes minutes in a long list. */
function suspendLinks() {
  const links = [...document.querySelectorAll('main a[href^="#"]')];
  const targets = links.map((link) => link.getAttribute('href') ?? '');
  for (const link of links) link.removeAttribute('href');
  const resume = () => links.forEach((link, index) => link.setAttribute('href', targets[index] ?? ''));
  addEventListener('afterprint', resume, { once: true });
}

async function finishLoading() {
  for (let round = 0; round < MOST_ROUNDS && document.querySelector(LOADING); round++) await refreshNow();
}

/** Makes the parts whole, shortest first, for as long as they stay within the limit. */
async function loadParts() {
  /** @type {Set<Part>} */
  const tried = new Set();
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const parts = partsOnShow().filter((part) => !tried.has(part));
    let room = MOST_PRINTED_ROWS;
    for (const part of parts.sort((a, b) => a.rows() - b.rows())) {
      tried.add(part);
      room -= part.rows();
      if (room < 0) continue;
      if (part.restore) undos.push(part.restore);
      await part.load();
    }
    await finishLoading();
    if (room < 0) return;
  }
}

/** @param {number} rows */
function offerPartialPrint(rows) {
  const values = { n: rows, most: MOST_PRINTED_ROWS };
  openDialog({
    title: t('Too long to print whole'),
    body: [
      h('p', {}, t('This view has {n} rows, and a print holds up to {most}.', values)),
      h('p', 'muted', t('Filter the list, close some branches, or export a file. A part says what it leaves out.')),
    ],
    confirm: t('Print a part'),
    next: () => prepareAndPrint(true),
  });
}

/** @param {boolean} mayBePartial */
async function prepareAndPrint(mayBePartial) {
  if (isPreparing) return;
  isPreparing = true;
  const view = document.querySelector('main > *');
  const progress = toasts.appendChild(h('div', 'toast', icon('print'), t('Preparing to print…')));
  try {
    await Promise.all([namePlan(), finishLoading()]);
    const rows = partsOnShow().reduce((sum, part) => sum + part.rows(), 0);
    if (rows > MOST_PRINTED_ROWS && !mayBePartial) return offerPartialPrint(rows);
    unfoldDetails();
    await loadParts();
  } catch (error) {
    restore();
    throw error;
  } finally {
    progress.remove();
    isPreparing = false;
  }
  // The user may have gone elsewhere meanwhile.
  if (view?.isConnected) print();
  else restore();
}

export const printView = () => attempt(() => prepareAndPrint(false));

/** The top bar's button and the paper's heading. From now on Ctrl+P prints whole too. */
export function printing() {
  const heading = h('div', 'paper-only paper-heading');
  const control = button(t('Print'), printView, { icon: 'print', look: 'icon' });
  control.classList.add('print');
  let followsTimeline = false;

  function drawHeading() {
    const planName = namedPlan?.[0] === moment.plan ? namedPlan[1] : null;
    const isPartial = document.querySelector(`${LOADING}, main .left-out:not([hidden] *)`);
    const advice = t('The Print button in Orgline loads up to {n} rows first.', { n: MOST_PRINTED_ROWS });
    fill(
      heading,
      h('strong', {}, followsTimeline && momentCaption(planName)),
      h('span', {}, `Orgline · ${viewer.tenant} · ${t('Printed {time}', { time: formatTime(Date.now()) })}`),
      isPartial && h('p', 'left-out', t('This print is incomplete: not all of the view was loaded.'), ' ', advice),
    );
  }

  addEventListener('keydown', (event) => {
    if (!['p', 'P'].includes(event.key) || !(event.ctrlKey || event.metaKey) || event.shiftKey || event.altKey) return;
    event.preventDefault();
    printView();
  });
  addEventListener('beforeprint', () => {
    unfoldDetails();
    markBlankFields();
    suspendLinks();
    for (const part of partsOnShow()) part.draw?.();
    drawHeading();
  });
  // A phone may lay the page out again for its print settings after this event, so there the rows stay for now.
  addEventListener('afterprint', () => matchMedia('(pointer: coarse)').matches || restore());
  addEventListener('hashchange', restore);

  return {
    button: control,
    heading,
    /** @param {boolean} follows whether the view follows the timeline */
    update(follows) {
      followsTimeline = follows;
      // The view reports a plan that cannot be read, and the paper then gives its id.
      if (moment.plan && namedPlan?.[0] !== moment.plan) namePlan().catch(() => {});
    },
  };
}
