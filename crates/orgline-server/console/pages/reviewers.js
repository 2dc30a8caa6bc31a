import { read, TABLE } from '../api/directory.js';
import { t } from '../app/i18n.js';
import { param } from '../app/router.js';
import { may, viewer } from '../app/session.js';
import { editButton } from '../edit/actions.js';
import { editTable, removeTable } from '../edit/reviewer-table.js';
import { badge, page, section, table } from '../ui/controls.js';
import { fill, h } from '../ui/dom.js';
import { icon } from '../ui/icons.js';
import { chip, chips, identity } from '../ui/nodes.js';
import { region } from '../ui/region.js';
import { relativeLabel } from '../ui/reviewers.js';
import { searchBox } from '../ui/search-box.js';
import { empty, nothing } from '../ui/states.js';
import { reviewPart } from './review.js';

/** @import { ReviewerSource, ReviewerTable } from '../api/types.js' */

/** @param {ReviewerSource} source */
function sourceChip(source) {
  const node = source.person ?? source.group;
  return node ? chip(node) : h('span', 'chip', icon('up'), h('span', {}, relativeLabel(source)));
}

/** @param {ReviewerTable} reviewerTable */
function tableCard(reviewerTable) {
  const { id, name, rules } = reviewerTable;
  const rows = rules.map(({ step, covers, reviewers }, index) => [
    String(index + 1),
    step ? badge(step, 'accent') : h('span', 'muted', t('Every step')),
    chips(covers),
    h('div', 'chips', reviewers.map(sourceChip)),
  ]);
  const body = rules.length
    ? table([t('Rule'), t('Step'), t('Covers'), t('Reviewers')], rows)
    : nothing(t('This table has no rules yet.'));
  body.classList.add('rule-table');
  const linked = param('table') === id && body.querySelectorAll('tbody tr')[Number(param('rule')) - 1];
  if (linked) {
    linked.ariaCurrent = 'true';
    requestAnimationFrame(() => linked.scrollIntoView({ block: 'nearest' }));
  }
  return section(
    name,
    body,
    h('code', 'muted', id),
    !viewer.within && editButton(t('Edit'), () => editTable(reviewerTable), { scope: 'POLICY', icon: 'edit' }),
    !viewer.within &&
      editButton(t('Remove {name}', { name }), () => removeTable(reviewerTable), {
        scope: 'POLICY',
        icon: 'trash',
        look: 'icon',
      }),
  );
}

function trial() {
  const answer = h('div');
  const box = searchBox({
    label: t('Try it for a person…'),
    types: ['PERSON'],
    pick: (person) => fill(answer, h('div', 'padded', identity(person)), reviewPart(person.id)),
  });
  return section(t('Who reviews this person?'), answer, box.element);
}

/** @returns {import('../app/views.js').View} */
export function reviewersView() {
  const none = () =>
    empty(
      'review',
      t('No reviewer tables yet'),
      may('POLICY')
        ? t('Make one for each kind of request, such as expenses or leave.')
        : t('A token with the POLICY scope can make them.'),
    );
  const tables = region(
    () => read(`reviewerTables { ${TABLE} }`),
    (/** @type {{ reviewerTables: ReviewerTable[] }} */ { reviewerTables }) =>
      reviewerTables.length ? h('div', 'stack', reviewerTables.map(tableCard)) : none(),
  );
  return {
    title: t('Reviewers'),
    element: page(
      t('Reviewers'),
      t('Who approves whose requests. The closest rule wins: the person, then a group, then the nearest unit.'),
      // Tables belong to no unit, so a limited writer changes none.
      !viewer.within &&
        editButton(t('New reviewer table'), () => editTable(null), { scope: 'POLICY', look: 'primary' }),
      trial(),
      tables.element,
    ),
  };
}
