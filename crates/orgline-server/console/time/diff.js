// A difference between two states, as the comparison page, a commit and a write's preview all show it.

import { LONGEST_PAGE, NODE, PERSON, UNIT } from '../api/directory.js';
import { formatNumber, t } from '../app/i18n.js';
import { badge } from '../ui/controls.js';
import { h } from '../ui/dom.js';
import { icon } from '../ui/icons.js';
import { identity, kindLabel, nameOf } from '../ui/nodes.js';
import { showMore } from '../ui/region.js';
import { nothing } from '../ui/states.js';
import { accessText, names, placeName } from './events.js';
import { EDIT, wordChanges } from './fields.js';
import { LINK, linkFacts } from './links.js';

/** @import { Content } from '../ui/dom.js' */
/** @import { Detail, Diff, Impact, Ref, Resource } from '../api/types.js' */

export const MARKS = { added: t('Added'), moved: t('Moved'), removed: t('Removed'), updated: t('Edited') };
/** How many of each kind of change are listed until the user asks for more. */
export const FIRST_LISTED = 50;
export const DIFF_COUNTS = 'added { totalCount } removed { totalCount } movedCount updatedCount linkCount impactCount';

/** The selection of a `Diff`. @param {number} count of each kind of change */
export const diffFields = (count) => `
  added(first: ${count}) { totalCount nodes { ${NODE} } }
  removed(first: ${count}) { totalCount nodes { ${NODE} } }
  movedCount moved(first: ${count}) { node { ${NODE} } from { ${UNIT} } to { ${UNIT} } }
  updatedCount updated(first: ${count}) { node { ${NODE} } ${EDIT} }
  linkCount links(first: ${count}) { ${LINK} }
  impactCount impacts(first: ${count}) {
    person { ${PERSON} } joined { ${NODE} } left { ${NODE} } gained { namespace code actions } lost { namespace code actions }
    reviewers { table step before { ${PERSON} } after { ${PERSON} } }
    manager { before { ${PERSON} } after { ${PERSON} } } disabled
  }`;

/** @param {Diff} diff */
const countsOf = (diff) => ({
  added: diff.added.totalCount,
  moved: diff.movedCount,
  removed: diff.removed.totalCount,
  updated: diff.updatedCount,
  linked: diff.linkCount,
  affected: diff.impactCount,
});

/** The length of its longest list. @param {Diff} diff */
export const longestList = (diff) => Math.max(...Object.values(countsOf(diff)));

/** @param {Diff} diff needs only `DIFF_COUNTS` */
export function tally(diff) {
  const labels = new Map(Object.entries({ ...MARKS, linked: t('Links changed'), affected: t('People affected') }));
  // A new job title or chief is no impact to the API, yet "0 people affected" would be untrue of it.
  const counts = Object.entries(countsOf(diff)).filter(([mark, count]) => count > 0 || mark !== 'affected');
  return h(
    'ul',
    'tally',
    counts.map(([mark, count]) =>
      h('li', count ? mark : 'none', h('strong', {}, formatNumber(count)), ' ', h('span', {}, labels.get(mark))),
    ),
  );
}

/** @param {Content} before @param {Content} after */
const shift = (before, after) => [h('del', {}, before), icon('arrow'), h('ins', {}, after)];

/** @param {string} label */
const labelled = (label) => `${t('{label}:', { label })} `;

/** @param {import('./fields.js').WordedChange} change */
const fieldChange = ({ label, before, after }) =>
  h('span', 'shift', labelled(label), shift(before ?? '—', after ?? '—'));

/** A membership, a reporting line, a grant or another link. @param {Detail} detail */
function linkRow({ node, what, before, after }) {
  const mark = before === null ? 'added' : after === null ? 'removed' : 'updated';
  const only = after ?? before;
  const sides =
    mark === 'updated' ? shift(before || '—', after || '—') : only && h(mark === 'added' ? 'ins' : 'del', {}, only);
  const change = h('span', 'shift', sides ? labelled(what) : what, sides);
  return h('li', mark, node ? identity(node, change) : h('div', 'grow', change), badge(MARKS[mark], mark));
}

/** @param {Resource} resource */
const access = ({ namespace, code, actions }) => accessText({ namespace, resource: code, actions });

/** @param {NonNullable<Impact['manager']>} change */
function managerBadge({ before, after }) {
  /** @param {Ref | null} manager */
  const name = (manager) => (manager ? nameOf(manager) : t('nobody'));
  return badge(t('Manager: {before} → {after}', { before: name(before), after: name(after) }), 'moved');
}

/** @param {Impact} impact */
function impactRow({ person, joined, left, gained, lost, reviewers, manager, disabled }) {
  return h(
    'li',
    'impact',
    identity(person, null),
    h(
      'div',
      'chips',
      disabled === true && badge(t('Disabled'), 'removed'),
      disabled === false && badge(t('Enabled'), 'added'),
      manager && managerBadge(manager),
      joined.map((node) => badge(t('Joins {name}', { name: nameOf(node) }), 'added')),
      left.map((node) => badge(t('Leaves {name}', { name: nameOf(node) }), 'removed')),
      gained.map((resource) => badge(t('Gains {name}', { name: access(resource) }), 'added')),
      lost.map((resource) => badge(t('Loses {name}', { name: access(resource) }), 'removed')),
      reviewers.map(({ table, step, before, after }) =>
        badge(
          t('Reviewer for {table}: {before} → {after}', {
            table: step ? `${table} / ${step}` : table,
            before: names(before),
            after: names(after),
          }),
          'moved',
        ),
      ),
    ),
  );
}

/** @param {Diff} diff @param {boolean} [peopleFirst] for a preview, whose reader knows the change and asks whom it hits */
export function diffLists(diff, peopleFirst) {
  /** @param {keyof typeof MARKS} mark @param {Ref} node @param {Content} detail */
  const row = (mark, node, detail) => h('li', mark, identity(node, detail), badge(MARKS[mark], mark));
  const changes = [
    ...diff.moved.map(({ node, from, to }) =>
      row('moved', node, h('span', 'shift', shift(placeName(from), placeName(to)))),
    ),
    ...diff.added.nodes.map((node) => row('added', node, kindLabel(node))),
    ...diff.removed.nodes.map((node) => row('removed', node, kindLabel(node))),
    ...diff.updated.map((edit) => row('updated', edit.node, wordChanges(edit).map(fieldChange))),
  ];
  const links = diff.links.flatMap(linkFacts).map(linkRow);
  const impacts = diff.impacts.map(impactRow);
  /** @param {string} title @param {HTMLElement[]} rows */
  const list = (title, rows) => rows.length > 0 && h('section', {}, h('h3', {}, title), h('ul', 'list', rows));
  const noImpact = longestList(diff)
    ? t('Apart from this, groups, access, reviewers and managers stay as they are.')
    : t('There is no difference.');
  const facts = [list(t('What changes'), changes), list(t('Links changed'), links)];
  const people = list(t('Who is affected'), impacts);
  if (people && peopleFirst) return h('div', 'diff', people, facts);
  return h('div', 'diff', facts, people || h('section', {}, nothing(noImpact)));
}

/**
 * The way to the rest of lists that were cut short.
 * @param {number} longest @param {number} count how many of each are listed @param {(count: number) => unknown} relist
 */
export function theRest(longest, count, relist) {
  if (longest <= count) return null;
  if (count >= LONGEST_PAGE) return nothing(t('Only the first {n} of each kind are listed.', { n: count }));
  return showMore(longest - count, () => relist(Math.min(count * 4, LONGEST_PAGE)));
}

/** A write's preview. @param {Diff} diff @param {number} count as given to `diffFields` @param {(count: number) => unknown} relist */
export const impactOf = (diff, count, relist) => [
  tally(diff),
  diffLists(diff, true),
  theRest(longestList(diff), count, relist),
];
