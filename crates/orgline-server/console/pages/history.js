import { select } from '../api/client.js';
import { readDifference } from '../api/directory.js';
import { formatTime, t } from '../app/i18n.js';
import { go, href, hrefWith, param } from '../app/router.js';
import { downloadButtons } from '../audit/reports.js';
import { COMMIT_DATES, commitList, trueSince } from '../time/commits.js';
import { diffFields, diffLists, FIRST_LISTED, longestList, tally, theRest } from '../time/diff.js';
import { EVENT, EVENT_KINDS, eventText } from '../time/events.js';
import { comparisonLabel } from '../time/moment-note.js';
import { moment } from '../time/moment.js';
import { chosenPeriod, instantsOf, periodFields, periodLabel, periodSlug } from '../time/period.js';
import { chosenNode, nodeParamField, paramInput } from '../ui/address-fields.js';
import { button, linkButton, page, section } from '../ui/controls.js';
import { h } from '../ui/dom.js';
import { checkbox, choice } from '../ui/form.js';
import { askAgain, region } from '../ui/region.js';
import { empty } from '../ui/states.js';

/** @import { View } from '../app/views.js' */
/** @import { Diff } from '../api/types.js' */
/** @typedef {Omit<import('../time/commits.js').Commit, 'revision' | 'fitting'>} Commit */

/** The commits whose actors are suggested. */
const RECENT_COMMITS = 200;
const FILTERS = ['node', 'below', 'event', 'actor', 'since', 'until', 'from', 'at'];

function chosenFilter() {
  const [node, period] = [chosenNode(), chosenPeriod()];
  const below = node?.kind === 'unit' && param('below') !== null;
  return { node, below, event: param('event'), actor: param('actor'), period, ...instantsOf(period) };
}

/** @param {ReturnType<typeof chosenFilter>} filter @param {number} total */
function listHeading({ node, below, event, actor, period, since, until }, total) {
  const place = node && (below ? { under: node.id } : { node: `${node.kind}:${node.id}` });
  const name = [node?.id, event, actor, periodSlug(period)].filter(Boolean).join('-');
  const count = t('{n} change|{n} changes', { n: total });
  return h(
    'div',
    'row wrap answer-head padded',
    h('p', 'grow', h('strong', {}, periodLabel(period)), h('br'), h('span', 'muted', count)),
    total > 0 && downloadButtons('changes', { ...place, event, actor, from: since, to: until }, name),
  );
}

function filterFields() {
  const node = nodeParamField(t('Person, unit or group'), ['PERSON', 'UNIT', 'GROUP']);
  const below = checkbox(t('With everything below it'), false);
  const kind = choice(t('Kind of change'), { '': t('Every kind'), ...EVENT_KINDS });
  const actor = paramInput(t('Made by (the whole name)'), 'actor');
  const period = periodFields();
  const cleared = Object.fromEntries(FILTERS.map((name) => [name, null]));
  const clear = button(t('Clear the filters'), () => go(hrefWith(cleared)), { icon: 'close', look: 'quiet' });

  below.element.addEventListener('change', () => go(hrefWith({ below: below.value() ? 1 : null })));
  kind.element.addEventListener('change', () => go(hrefWith({ event: kind.value() }), 'replace'));
  node.element.append(below.element);
  period.element.append(clear);
  select(`history(first: ${RECENT_COMMITS}) { nodes { actor } }`).then(
    ({ history }) => actor.suggest(history.nodes.map((/** @type {Commit} */ commit) => commit.actor)),
    // The list reports a failing server, and the field works without suggestions.
    () => actor.suggest([]),
  );

  function update() {
    [node, actor, period].forEach((field) => field.update());
    below.element.hidden = !param('node')?.startsWith('unit:');
    /** @type {HTMLInputElement} */ (below.element.querySelector('input')).checked = param('below') !== null;
    /** @type {HTMLSelectElement} */ (kind.element.querySelector('select')).value = param('event') ?? '';
  }
  const row = h('div', 'filter-row', node.element, kind.element, actor.element);
  return { element: h('div', 'card fields padded', row, period.element), update };
}

/** @returns {View} */
export function historyView() {
  const filters = filterFields();
  const list = commitList(chosenFilter, { heading: listHeading });
  const lead = t('Every change, with who made it and why.');
  return {
    title: t('History'),
    // Its own fields hold the period, which starts as the timeline's.
    timeless: true,
    update() {
      filters.update();
      askAgain(list);
    },
    element: page(t('History'), lead, null, filters.element, h('div', 'card history', list.element)),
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
      events.map((event) => h('li', {}, eventText(event))),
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
    if (from.effective || at?.effective || at?.revision !== from.revision + 1) return { diff };
    // The span of one commit also shows its events, which say more than a net difference can.
    const fields = `${COMMIT_DATES} actor reason eventCount events(first: ${count}) { ${EVENT} }`;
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
      comparisonLabel(),
      linkButton(t('Show in the chart'), href('chart'), 'chart'),
      !commit && h('p', 'muted', t('For those who joined and left in between, open the unit or the group.')),
      tally(diff),
      commit && commitCard(commit),
      h('div', 'card', diffLists(diff)),
      theRest(longest, count, listMore),
    );
  }

  /** @type {ReturnType<typeof region>} */
  const content = region(load, render);
  return { title: t('What changed'), shows: 'difference', element: content.element };
}
