import { hasCode, select } from '../api/client.js';
import { PAGING, upTo } from '../api/directory.js';
import { formatTime, t } from '../app/i18n.js';
import { go, href } from '../app/router.js';
import { may } from '../app/session.js';
import { confirmRevert } from '../edit/write.js';
import { badge } from '../ui/controls.js';
import { h } from '../ui/dom.js';
import { menuButton } from '../ui/menu.js';
import { personAvatar } from '../ui/nodes.js';
import { pagedRegion } from '../ui/region.js';
import { nothing } from '../ui/states.js';

/** @import { Page } from '../api/types.js' */
/** @import { Action } from '../ui/menu.js' */
/** @typedef {{ revision: number, time: string, effectiveAt: string, actor: string, reason: string | null, eventCount: number, events: { summary: string }[] }} Commit */

const EVENTS_SHOWN = 3;
export const COMMIT_DATES = 'time effectiveAt';
const COMMIT = `revision ${COMMIT_DATES} actor reason eventCount events(first: ${EVENTS_SHOWN}) { summary }`;
const HISTORY = `history(filter: $filter, first: $first, after: $after) { ${PAGING} nodes { ${COMMIT} } }`;

/** The second date of a commit that was dated back. @param {{ time: string, effectiveAt: string }} commit */
export function trueSince({ time, effectiveAt }) {
  if (effectiveAt === time) return null;
  const text = t('True since {time}', { time: formatTime(effectiveAt) });
  return badge(h('time', { datetime: effectiveAt }, text), 'moved');
}

/** Leads to what a commit changed. @param {number} revision */
export const revisionLink = (revision) =>
  h('a', { href: href('changes', { from: revision - 1, at: revision }) }, t('Revision {n}', { n: revision }));

/** @param {Commit} commit */
function commitRow(commit) {
  const { revision, time, actor, reason, eventCount, events } = commit;
  const span = { from: revision - 1, at: revision };
  /** @type {Action[]} */
  const actions = [
    { label: t('See what changed'), icon: 'compare', run: () => go(href('changes', span)) },
    { label: t('Show in the chart'), icon: 'chart', run: () => go(href('chart', span)) },
  ];
  if (may('WRITE') || may('POLICY'))
    actions.push({ label: t('Undo this change…'), icon: 'undo', run: () => confirmRevert(revision) });
  return h(
    'li',
    {},
    personAvatar(actor),
    h(
      'div',
      'grow',
      h(
        'div',
        'row wrap byline',
        h('strong', {}, actor),
        h('time', { datetime: time }, formatTime(time)),
        trueSince(commit),
        revisionLink(revision),
      ),
      reason && h('p', 'reason', reason),
      h(
        'ul',
        'events',
        events.map(({ summary }) => h('li', {}, summary)),
        eventCount > events.length &&
          h('li', {}, h('a', { href: href('changes', span) }, t('and {n} more', { n: eventCount - events.length }))),
      ),
    ),
    menuButton(t('Actions for revision {n}', { n: revision }), () => actions),
  );
}

/** Commits with their actors and reasons, newest first. @param {() => object} filter a `HistoryFilter` @param {number} [count] at first */
export function commitList(filter, count) {
  /** @param {import('../api/client.js').Arguments} paging */
  async function page(paging) {
    try {
      return (await select(HISTORY, { ...paging, filter: ['HistoryFilter', filter()] })).history;
    } catch (error) {
      // An id that no node has ever had.
      if (hasCode(error, 'NOT_FOUND')) return null;
      throw error;
    }
  }
  return pagedRegion(
    (wanted) => upTo(wanted, page),
    (/** @type {Page<Commit>} */ { nodes }) =>
      nodes.length
        ? h('ol', 'commits', nodes.map(commitRow))
        : nothing(t('No changes here. Each one will be listed with who made it and why.')),
    count,
  );
}
