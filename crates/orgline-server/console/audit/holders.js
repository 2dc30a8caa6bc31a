// Everyone who had some access, or was a member, during a period. Its two ends alone would miss whoever came and went.

import { answerTo, select } from '../api/client.js';
import { NODE, PAGING, PERSON, upTo } from '../api/directory.js';
import { formatTime, t } from '../app/i18n.js';
import { COMMIT_DATES, revisionLink, trueSince } from '../time/commits.js';
import { boundsOf, endLabels, instantsOf, periodLabel, periodSlug } from '../time/period.js';
import { h } from '../ui/dom.js';
import { identity, trail } from '../ui/nodes.js';
import { BadPeriod } from '../ui/states.js';
import { ownWarning, warningNotice } from '../ui/warnings.js';
import { timeAxis } from './axis.js';
import { downloadButtons } from './reports.js';

/** @import { Arguments } from '../api/client.js' */
/** @import { Address } from '../api/directory.js' */
/** @import { Page, Ref, Warning } from '../api/types.js' */
/** @import { Bound, Period } from '../time/period.js' */
/** @typedef {{ namespace: string, resource: string, action: string | null }} Access */
/** @typedef {{ revision: number, time: string, effectiveAt: string, actor: string, reason: string | null }} Cause */
/** @typedef {{ startedBy: Cause | null, endedBy: Cause | null, via: Ref[] }} Stay */
/** @typedef {{ person: Ref, periods: Stay[] }} Tenure */
/**
 * An answer keeps its question, so that its heading and its files never belong to another.
 * @typedef {Page<Tenure> & { subject: Access | Address, period: Period, began: string | null, warnings: Warning[] }} Holders
 */

const CAUSE = `revision ${COMMIT_DATES} actor reason`;
const TENURES = `${PAGING} lastRevision
  nodes { person { ${PERSON} } periods { startedBy { ${CAUSE} } endedBy { ${CAUSE} } via { ${NODE} } } }`;

/** @param {Access | Address} subject @returns {[field: string, args: Arguments]} */
function questionAbout(subject) {
  if ('kind' in subject) return ['membersDuring', { node: ['NodeRef!', { [subject.kind]: subject.id }] }];
  const { namespace, resource, action } = subject;
  return [
    'accessDuring',
    { namespace: ['String!', namespace], resource: ['String!', resource], action: ['String', action] },
  ];
}

/** @param {Access | Address} subject @param {Period} period @param {number} count @returns {Promise<Holders>} */
export async function readHolders(subject, period, count) {
  /** @type {string | null} */
  const began = (await select('commit(revision: 1) { time }')).commit?.time ?? null;
  const { until } = instantsOf(period);
  if (began && until && new Date(until) < new Date(began))
    throw new BadPeriod(t('The period ends before the history begins, on {time}.', { time: formatTime(began) }));

  const { from, to } = boundsOf(period);
  const [field, about] = questionAbout(subject);
  /** @type {{ lastRevision: number, warnings: Warning[] } | undefined} */
  let firstPage;
  /** @param {Arguments} paging */
  async function page(paging) {
    // A commit between two pages must not move the end of the period.
    const end = firstPage && !to ? { revision: firstPage.lastRevision } : to;
    /** @type {Arguments} */
    const args = { ...about, ...paging, from: ['Moment!', from], to: ['Moment', end] };
    const passed = Object.keys(args).map((name) => `${name}: $${name}`);
    const { data, warnings } = await answerTo(`${field}(${passed.join(', ')}) { ${TENURES} }`, args);
    firstPage ??= { lastRevision: data[field].lastRevision, warnings };
    return data[field];
  }
  const tenures = await upTo(count, page);
  return { ...tenures, subject, period, began, warnings: firstPage?.warnings ?? [] };
}

/** @param {Holders} holders */
function wordedWarnings({ warnings, began }) {
  /** @type {Record<string, string | null>} */
  const messages = {
    BEFORE_HISTORY:
      began && t('The history begins on {time}. Nothing is recorded of the time before.', { time: formatTime(began) }),
    BACK_DATED: t(
      'Some changes were entered later than they took effect, so what was true may differ from this record.',
    ),
    NEVER_GRANTED: t('No grant has ever allowed this. Check the namespace, the resource and the action.'),
  };
  return warnings.map((warning) => {
    const message = messages[warning.code];
    return message ? ownWarning(message) : warning;
  });
}

/** @param {string} label @param {import('../ui/dom.js').Content} content */
const fact = (label, content) => h('div', {}, h('dt', {}, label), h('dd', {}, content));

/** The commit that began or ended a stay. @param {Cause} commit */
function cause(commit) {
  const { revision, time, actor, reason } = commit;
  const when = h('time', { datetime: time }, formatTime(time));
  return [
    h('div', 'row wrap', when, trueSince(commit), revisionLink(revision)),
    h('div', 'muted', [actor, reason].filter(Boolean).join(' · ')),
  ];
}

/** @param {Stay} stay @param {boolean} isMembership */
function stayFacts({ startedBy, endedBy, via }, isMembership) {
  const already = isMembership ? t('Already a member at the start') : t('Already had it at the start');
  const still = isMembership ? t('Still a member at the end') : t('Still had it at the end');
  const isOwn = via.at(-1)?.__typename === 'Person';
  return h(
    'dl',
    'stay',
    fact(t('From'), startedBy ? cause(startedBy) : h('span', 'muted', already)),
    fact(t('Until'), endedBy ? cause(endedBy) : h('span', 'muted', still)),
    fact(t('Through'), isOwn ? t('A grant of their own') : trail(via)),
  );
}

/** @param {Holders} holders */
function tenureRows({ nodes, subject, period, began }) {
  const { since, until } = instantsOf(period);
  const [first = '', last = ''] = endLabels(period);
  const start = since ?? began ?? Date.now();
  const axis = timeAxis(new Date(start), new Date(until ?? Date.now()), [since ? first : formatTime(start), last]);
  /** @param {Tenure} tenure */
  function row({ person, periods }) {
    const bars = periods.map(({ startedBy, endedBy }) => ({ from: startedBy?.time, to: endedBy?.time }));
    const facts = periods.map((stay) => stayFacts(stay, 'kind' in subject));
    return h('li', 'tenure', identity(person, null), h('div', {}, axis.lane(bars), facts));
  }
  return h('div', 'tenures', axis.element, h('ul', 'list', nodes.map(row)));
}

/** @param {Bound | null} bound */
const boundText = (bound) => bound && ('time' in bound ? bound.time : String(bound.revision));

/** @param {Holders} holders */
function downloads({ subject, period }) {
  const { from, to } = boundsOf(period);
  const span = { from: boundText(from), to: boundText(to) };
  if ('kind' in subject) {
    const node = `${subject.kind}:${subject.id}`;
    return downloadButtons('members', { node, ...span }, `${subject.id}-${periodSlug(period)}`);
  }
  const name = [subject.namespace, subject.resource, subject.action, periodSlug(period)].filter(Boolean).join('-');
  return downloadButtons('access', { ...subject, ...span }, name);
}

/** The period, its warnings and its files, then a row for each person on one time axis. @param {Holders} holders */
export function holderList(holders) {
  const n = holders.totalCount;
  const count =
    'kind' in holders.subject
      ? t('{n} person was a member at some time.|{n} people were members at some time.', { n })
      : t('{n} person had this access at some time.|{n} people had this access at some time.', { n });
  const heading = h('p', 'grow', h('strong', {}, periodLabel(holders.period)), h('br'), h('span', 'muted', count));
  return [
    h(
      'div',
      'fields padded',
      h('div', 'row wrap answer-head', heading, downloads(holders)),
      warningNotice(wordedWarnings(holders)),
    ),
    n > 0 && tenureRows(holders),
  ];
}
