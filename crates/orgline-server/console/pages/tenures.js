// Everyone who was in a unit or a group during a period. Its two ends alone would miss whoever came and went.

import { answerTo, call, successOf } from '../api/client.js';
import { NODE, PAGING, PERSON, upTo } from '../api/directory.js';
import { formatTime, t } from '../app/i18n.js';
import { may } from '../app/session.js';
import { COMMIT_DATES, revisionLink, trueSince } from '../time/commits.js';
import { moment } from '../time/moment.js';
import { boundText, periodButton, periodOnShow } from '../time/period.js';
import { pointLabel } from '../time/timeline.js';
import { saveAs } from '../transfer/download.js';
import { button, section } from '../ui/controls.js';
import { h } from '../ui/dom.js';
import { identity, trail } from '../ui/nodes.js';
import { pagedRegion } from '../ui/region.js';
import { attempt } from '../ui/toast.js';
import { warningNotice } from '../ui/warnings.js';

/** @import { Arguments } from '../api/client.js' */
/** @import { Address } from '../api/directory.js' */
/** @import { Page, Ref, Warning } from '../api/types.js' */
/** @import { Bounds } from '../time/period.js' */
/** @typedef {{ revision: number, time: string, effectiveAt: string, actor: string, reason: string | null }} Cause */
/** @typedef {{ startedBy: Cause | null, endedBy: Cause | null, via: Ref[] }} Period */
/** @typedef {{ person: Ref, periods: Period[] }} Tenure */
/** @typedef {Page<Tenure> & { warnings: Warning[] }} Tenures */

const CAUSE = `revision ${COMMIT_DATES} actor reason`;
const MEMBERS = `membersDuring(node: $node, from: $from, to: $to, first: $first, after: $after) {
  ${PAGING} lastRevision
  nodes { person { ${PERSON} } periods { startedBy { ${CAUSE} } endedBy { ${CAUSE} } via { ${NODE} } } }
}`;

/** @param {Address} address @param {Bounds} period @param {number} count @returns {Promise<Tenures>} */
async function readTenures({ kind, id }, { from, to }, count) {
  /** @type {{ lastRevision: number, warnings: Warning[] } | undefined} */
  let firstPage;
  /** @param {Arguments} paging */
  async function page(paging) {
    // A commit between two pages must not move the end of the period.
    const end = firstPage && !to ? { revision: firstPage.lastRevision } : to;
    const { data, warnings } = await answerTo(MEMBERS, {
      ...paging,
      node: ['NodeRef!', { [kind]: id }],
      from: ['Moment!', from],
      to: ['Moment', end],
    });
    firstPage ??= { lastRevision: data.membersDuring.lastRevision, warnings };
    return data.membersDuring;
  }
  const tenures = await upTo(count, page);
  return { ...tenures, warnings: firstPage?.warnings ?? [] };
}

/** One end of a time as a member. @param {string} label @param {Cause | null} commit @param {string} otherwise */
function edge(label, commit, otherwise) {
  if (!commit) return [h('dt', {}, label), h('dd', 'muted', otherwise)];
  const { revision, time, actor, reason } = commit;
  const when = h('time', { datetime: time }, formatTime(time));
  const why = [actor, reason].filter(Boolean).join(' · ');
  return [
    h('dt', {}, label),
    h('dd', {}, h('div', 'row wrap', when, trueSince(commit), revisionLink(revision)), h('div', 'muted', why)),
  ];
}

/** @param {Period} period */
function periodFacts({ startedBy, endedBy, via }) {
  return h(
    'dl',
    'facts',
    edge(t('From'), startedBy, t('Already a member at the start')),
    edge(t('Until'), endedBy, t('Still a member at the end')),
    h('dt', {}, t('Through')),
    h('dd', {}, trail(via)),
  );
}

/** @param {Tenure} tenure */
const tenureRow = ({ person, periods }) =>
  h('li', 'tenure', identity(person, null), h('div', 'grow', periods.map(periodFacts)));

/** @param {Address} address @param {'csv' | 'xlsx'} format */
async function downloadReport({ kind, id }, format) {
  const period = periodOnShow();
  if (!period) return;
  const query = new URLSearchParams({ node: `${kind}:${id}`, format, from: boundText(period.from) });
  if (period.to) query.set('to', boundText(period.to));
  const response = await successOf(await call(`report/members?${query}`));
  const [from, to] = [moment.from, moment.at].map((point) => (point ? (point.day ?? `r${point.revision}`) : 'now'));
  saveAs(await response.blob(), `orgline-members-${id}-${from}-to-${to}.${format}`);
}

/** @param {Tenures} tenures */
function tenureList({ nodes, totalCount, warnings }) {
  const span = `${pointLabel(moment.from)} → ${pointLabel(moment.at)}`;
  const lead = t(
    '{n} person was a member at some time. The other cards show only the end.|{n} people were members at some time. The other cards show only the end.',
    { n: totalCount },
  );
  return [
    h(
      'div',
      'fields padded',
      h('p', {}, h('strong', {}, span), h('br'), h('span', 'muted', lead)),
      warningNotice(warnings),
    ),
    h('ul', 'list', nodes.map(tenureRow)),
  ];
}

/** The way to that card, for the header of a list of present members. */
export const tenuresButton = () => may('AUDIT') && periodButton(t('During a period…'));

/** A card that is on show only while two points are compared. @param {Address} address */
export function tenuresSection(address) {
  /** @param {string} label @param {'csv' | 'xlsx'} format */
  const download = (label, format) =>
    button(label, () => attempt(() => downloadReport(address, format)), { icon: 'download', look: 'quiet' });
  const card = section(
    t('Members during the period'),
    null,
    periodButton(t('Change the period…')),
    download(t('Download CSV'), 'csv'),
    download(t('Download Excel'), 'xlsx'),
  );
  /** @param {number} count @returns {Promise<Tenures>} */
  async function load(count) {
    const period = periodOnShow();
    card.hidden = !period;
    return period ? readTenures(address, period, count) : { nodes: [], totalCount: 0, warnings: [] };
  }
  card.append(pagedRegion(load, (tenures) => moment.from && tenureList(tenures)).element);
  return card;
}
