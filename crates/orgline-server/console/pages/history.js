import { select } from '../api/client.js';
import { readDifference } from '../api/directory.js';
import { formatTime, t } from '../app/i18n.js';
import { href, param } from '../app/router.js';
import { filterBox } from '../lists/filters.js';
import { COMMIT_DATES, commitList, trueSince } from '../time/commits.js';
import { diffFields, diffLists, FIRST_LISTED, longestList, tally, theRest } from '../time/diff.js';
import { moment } from '../time/moment.js';
import { pointLabel } from '../time/timeline.js';
import { linkButton, page, section } from '../ui/controls.js';
import { h } from '../ui/dom.js';
import { region } from '../ui/region.js';
import { empty } from '../ui/states.js';

/** @import { View } from '../app/views.js' */
/** @import { Diff } from '../api/types.js' */
/** @typedef {{ time: string, effectiveAt: string, actor: string, reason: string | null, eventCount: number, events: { summary: string }[] }} Commit */

/** @returns {View} */
export function historyView() {
  // Revision 0 has no time of its own: nothing comes before it.
  const until = () => moment.at && (moment.at.time ?? new Date(0));
  const list = commitList(() => ({ actor: param('actor'), since: moment.from?.time, until: until() }));
  return {
    title: t('History'),
    update: list.reload,
    element: page(
      t('History'),
      t('Every change, with who made it and why.'),
      null,
      h('div', 'card', h('header', {}, filterBox(t('Made by (the whole name)'), 'actor')), list.element),
    ),
  };
}

/** @param {Commit} commit */
function commitCard(commit) {
  const { time, actor, reason, eventCount, events } = commit;
  return section(
    reason ?? t('This change'),
    h(
      'ul',
      'events padded',
      events.map(({ summary }) => h('li', {}, summary)),
      eventCount > events.length && h('li', {}, t('and {n} more', { n: eventCount - events.length })),
    ),
    h('span', 'muted', `${actor} · ${formatTime(time)}`),
    trueSince(commit),
  );
}

/** The net difference between the timeline's two points. @returns {View} */
export function changesView() {
  let count = FIRST_LISTED;

  /** @returns {Promise<{ diff: Diff, commit?: Commit } | null>} */
  async function load() {
    const { from, at } = moment;
    if (!from) return null;
    const diff = await readDifference(diffFields(count));
    if (at?.effective || at?.revision !== from.revision + 1) return { diff };
    // The span of one commit also shows its events, which say more than a net difference can.
    const fields = `${COMMIT_DATES} actor reason eventCount events(first: ${count}) { summary }`;
    const { commit } = await select(`commit(revision: ${at.revision}) { ${fields} }`);
    return { diff, commit };
  }

  /** @param {number} larger */
  function listMore(larger) {
    count = larger;
    return content.reload();
  }

  /** @param {Awaited<ReturnType<typeof load>>} answer */
  function render(answer) {
    if (!answer)
      return empty(
        'compare',
        t('Choose two points'),
        t('Press Compare on the timeline below, then drag its two handles.'),
      );
    const { diff, commit } = answer;
    const longest = Math.max(longestList(diff), commit?.eventCount ?? 0);
    return page(
      t('What changed'),
      `${pointLabel(moment.from)} → ${pointLabel(moment.at)}`,
      linkButton(t('Show in the chart'), href('chart'), 'chart'),
      !commit &&
        h(
          'p',
          'muted',
          t('This compares the two ends. For those who joined and left in between, open the unit or the group.'),
        ),
      tally(diff),
      commit && commitCard(commit),
      h('div', 'card', diffLists(diff)),
      theRest(longest, count, listMore),
    );
  }

  /** @type {ReturnType<typeof region>} */
  const content = region(load, render);
  return { title: t('What changed'), element: content.element };
}
