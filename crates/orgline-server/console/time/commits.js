import { ApiError, select } from '../api/client.js';
import { LONGEST_PAGE, upTo } from '../api/directory.js';
import { readHistory } from '../api/past.js';
import { formatTime, t } from '../app/i18n.js';
import { go, href } from '../app/router.js';
import { may } from '../app/session.js';
import { confirmRevert } from '../edit/write.js';
import { badge, button } from '../ui/controls.js';
import { h } from '../ui/dom.js';
import { openMenu } from '../ui/menu.js';
import { personAvatar } from '../ui/nodes.js';
import { pagedRegion } from '../ui/region.js';
import { nothing } from '../ui/states.js';
import { EVENT, eventText } from './events.js';

/** @import { Arguments } from '../api/client.js' */
/** @import { Address } from '../api/directory.js' */
/** @import { Page } from '../api/types.js' */
/** @import { Content } from '../ui/dom.js' */
/** @import { Action } from '../ui/menu.js' */
/** @import { Event } from './events.js' */
/**
 * `events` are the first of the `fitting` that fit the filter.
 * @typedef {{ revision: number, time: string, effectiveAt: string, actor: string, reason: string | null, eventCount: number, fitting: number, events: Event[] }} Commit
 */
/**
 * `below` takes in all that is under the unit.
 * @typedef {{ node?: Address | null, below?: boolean, event?: string | null, actor?: string | null, since?: string | null, until?: string | null }} Filter
 */

const EVENTS_SHOWN = 3;
const EVENTS_ADDED = 50;
export const COMMIT_DATES = 'time effectiveAt';

/** @param {number} count */
const eventFields = (count) => `events(filter: $events, first: ${count}) { ${EVENT} }`;
const COMMIT = `revision ${COMMIT_DATES} actor reason eventCount fitting: eventCount(filter: $events) ${eventFields(EVENTS_SHOWN)}`;

/** The second date of a commit that was dated back. @param {{ time: string, effectiveAt: string }} commit */
export function trueSince({ time, effectiveAt }) {
  if (effectiveAt === time) return null;
  const text = t('True since {time}', { time: formatTime(effectiveAt) });
  return badge(h('time', { datetime: effectiveAt }, text), 'moved');
}

/** Leads to what a commit changed. @param {number} revision */
export const revisionLink = (revision) =>
  h('a', { href: href('changes', { from: revision - 1, at: revision }) }, t('Revision {n}', { n: revision }));

/** Only a dry run knows every right that an undo takes. @param {number} revision */
async function mayUndo(revision) {
  if (!may('WRITE') && !may('POLICY')) return false;
  try {
    await select(`revert(revision: ${revision}, options: { dryRun: true }) { revision }`, {}, 'mutation');
    return true;
  } catch (error) {
    // Later commits that are in the way can be undone first, and the preview names them. Erased data is gone for good.
    return error instanceof ApiError && error.code === 'CONFLICT' && !error.message.includes('erased');
  }
}

/** @param {number} revision */
function actionsButton(revision) {
  const span = { from: revision - 1, at: revision };
  async function openActions() {
    if (element.ariaBusy) return;
    element.ariaBusy = 'true';
    /** @type {Action[]} */
    const actions = [
      { label: t('See what changed'), icon: 'compare', run: () => go(href('changes', span)) },
      { label: t('Show in the chart'), icon: 'chart', run: () => go(href('chart', span)) },
    ];
    if (await mayUndo(revision))
      actions.push({ label: t('Undo this change…'), icon: 'undo', run: () => confirmRevert(revision) });
    element.ariaBusy = null;
    // The list may have been drawn again meanwhile.
    const anchor = element.isConnected ? element : document.querySelector(`[data-revision="${revision}"]`);
    if (anchor) openMenu(anchor, actions);
  }
  /** @type {HTMLElement} */
  const element = button(t('Actions for revision {n}', { n: revision }), openActions, { icon: 'dots', look: 'icon' });
  element.ariaHasPopup = 'menu';
  element.dataset.revision = String(revision);
  return element;
}

/** @param {Commit} commit @param {() => unknown} listMore */
function eventList({ revision, eventCount, fitting, events }, listMore) {
  const unlisted = t('and {n} more', { n: fitting - events.length });
  const more =
    events.length < LONGEST_PAGE
      ? h('button', { class: 'link', type: 'button', onclick: listMore }, unlisted)
      : unlisted;
  const others = h(
    'a',
    { href: href('changes', { from: revision - 1, at: revision }) },
    t('{n} other change was made with it|{n} other changes were made with it', { n: eventCount - fitting }),
  );
  return h(
    'ul',
    'events',
    events.map((event) => h('li', {}, eventText(event))),
    fitting > events.length && h('li', 'rest', more),
    eventCount > fitting && h('li', 'rest', others),
  );
}

/** @param {Commit} commit @param {Content} events */
function commitRow(commit, events) {
  const { revision, time, actor, reason } = commit;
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
      events,
    ),
    actionsButton(revision),
  );
}

/** @param {Filter} filter */
const whyNone = ({ event, actor, since, until }) =>
  event || actor || since || until
    ? t('No changes fit the period and the filters.')
    : t('No changes here. Each one will be listed with who made it and why.');

/** The filter as an `EventFilter`. @param {Filter} filter */
function eventFilter({ node, below, event }) {
  const place = node && (below ? { under: node.id } : { node: { [node.kind]: node.id } });
  return { ...place, eventTypes: event ? [event] : null };
}

/**
 * Commits with their actors and reasons, newest first, each with those of its events that fit the filter.
 * @template {Filter} F
 * @param {() => F} chosen
 * @param {{ count?: number, heading?: (filter: F, total: number) => Content }} [options] `count` commits are listed at first
 */
export function commitList(chosen, { count, heading } = {}) {
  /** How many events the user has asked for, by revision. @type {Map<number, number>} */
  const opened = new Map();

  /** @param {number} wanted */
  async function load(wanted) {
    const filter = chosen();
    const { actor, since, until } = filter;
    /** @type {Arguments} */
    const args = { events: ['EventFilter', eventFilter(filter)] };
    /** @type {Arguments[string]} */
    const commitFilter = ['HistoryFilter', { ...eventFilter(filter), actor, since, until }];
    /** @type {Page<Commit>} */
    const page = await upTo(wanted, (paging) => readHistory(COMMIT, { ...args, ...paging, filter: commitFilter }));
    for (const commit of page.nodes) {
      const listed = opened.get(commit.revision);
      if (!listed) continue;
      const answer = await select(`commit(revision: ${commit.revision}) { ${eventFields(listed)} }`, args);
      commit.events = answer.commit.events;
    }
    return { ...page, filter };
  }

  /** @param {Commit} commit */
  function listMore({ revision, events }) {
    opened.set(revision, Math.min(Math.max(EVENTS_ADDED, events.length * 4), LONGEST_PAGE));
    return list.reload();
  }

  /** @param {Awaited<ReturnType<typeof load>>} answer */
  function render({ nodes, totalCount, filter }) {
    const rows = nodes.map((commit) =>
      commitRow(
        commit,
        eventList(commit, () => listMore(commit)),
      ),
    );
    return [
      h('div', {}, heading?.(filter, totalCount)),
      rows.length ? h('ol', 'commits', rows) : nothing(whyNone(filter)),
    ];
  }

  /** @type {ReturnType<typeof pagedRegion>} */
  const list = pagedRegion(load, render, count);
  return list;
}
