// A difference between two states, as the comparison page, a commit and a write's preview all show it.

import { NODE, PERSON, UNIT } from '../api/directory.js';
import { formatNumber, t } from '../app/i18n.js';
import { badge } from '../ui/controls.js';
import { h } from '../ui/dom.js';
import { icon } from '../ui/icons.js';
import { identity, kindLabel, nameOf } from '../ui/nodes.js';
import { nothing } from '../ui/states.js';

/** @import { Content } from '../ui/dom.js' */
/** @import { Diff, FieldChange, Impact, Ref, Resource } from '../api/types.js' */

export const MARKS = { added: t('Added'), moved: t('Moved'), removed: t('Removed'), updated: t('Edited') };
export const DIFF_COUNTS = 'added { totalCount } removed { totalCount } movedCount updatedCount impactCount';

/** The selection of a `Diff`. @param {number} count of each kind of change */
export const diffFields = (count) => `
  added(first: ${count}) { totalCount nodes { ${NODE} } }
  removed(first: ${count}) { totalCount nodes { ${NODE} } }
  movedCount moved(first: ${count}) { node { ${NODE} } from { ${UNIT} } to { ${UNIT} } }
  updatedCount updated(first: ${count}) { node { ${NODE} } changes { field before after } }
  impactCount impacts(first: ${count}) {
    person { ${PERSON} } joined { ${NODE} } left { ${NODE} } gained { namespace code actions } lost { namespace code actions }
    reviewers { table step before { ${PERSON} } after { ${PERSON} } }
  }`;

/** @param {Diff} diff */
const countsOf = (diff) => ({
  added: diff.added.totalCount,
  moved: diff.movedCount,
  removed: diff.removed.totalCount,
  updated: diff.updatedCount,
  affected: diff.impactCount,
});

/** The length of its longest list. @param {Diff} diff */
export const longestList = (diff) => Math.max(...Object.values(countsOf(diff)));

/** @param {Diff} diff needs only `DIFF_COUNTS` */
export function tally(diff) {
  const labels = new Map(Object.entries({ ...MARKS, affected: t('People affected') }));
  return h(
    'ul',
    'tally',
    Object.entries(countsOf(diff)).map(([mark, count]) =>
      h('li', count ? mark : 'none', h('strong', {}, formatNumber(count)), ' ', h('span', {}, labels.get(mark))),
    ),
  );
}

/** @param {Content} before @param {Content} after */
const shift = (before, after) => [h('del', {}, before), icon('arrow'), h('ins', {}, after)];

/** @param {unknown} value */
const valueText = (value) =>
  value === null || value === undefined ? '—' : typeof value === 'string' ? value : JSON.stringify(value);

/** @param {FieldChange} change */
const fieldChange = ({ field, before, after }) =>
  h('span', 'shift', `${field}: `, shift(valueText(before), valueText(after)));

/** @param {Ref[]} people */
const names = (people) => people.map(nameOf).join(', ') || t('nobody');

/** @param {Resource} resource */
const access = ({ namespace, code, actions }) =>
  `${namespace} / ${code}${actions.length ? ` (${actions.join(', ')})` : ''}`;

/** @param {Impact} impact */
function impactRow({ person, joined, left, gained, lost, reviewers }) {
  return h(
    'li',
    'impact',
    identity(person, null),
    h(
      'div',
      'chips',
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

/** @param {Diff} diff */
export function diffLists(diff) {
  /** @param {keyof typeof MARKS} mark @param {Ref} node @param {Content} detail */
  const row = (mark, node, detail) => h('li', mark, identity(node, detail), badge(MARKS[mark], mark));
  /** @param {Ref | null} unit */
  const place = (unit) => (unit ? nameOf(unit) : t('the top level'));
  const changes = [
    ...diff.moved.map(({ node, from, to }) => row('moved', node, h('span', 'shift', shift(place(from), place(to))))),
    ...diff.added.nodes.map((node) => row('added', node, kindLabel(node))),
    ...diff.removed.nodes.map((node) => row('removed', node, kindLabel(node))),
    ...diff.updated.map(({ node, changes: fields }) => row('updated', node, fields.map(fieldChange))),
  ];
  return h(
    'div',
    'diff',
    changes.length > 0 && h('section', {}, h('h3', {}, t('What changes')), h('ul', 'list', changes)),
    h(
      'section',
      {},
      h('h3', {}, t('Who is affected')),
      diff.impacts.length
        ? h('ul', 'list', diff.impacts.map(impactRow))
        : nothing(t('Nobody’s groups, access or reviewers change.')),
    ),
  );
}
