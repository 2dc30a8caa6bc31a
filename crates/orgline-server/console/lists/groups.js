import { LISTED_GROUP, PAGING, read, upTo } from '../api/directory.js';
import { formatNumber, t } from '../app/i18n.js';
import { hrefWith, param } from '../app/router.js';
import { may } from '../app/session.js';
import { editButton } from '../edit/actions.js';
import { addGroup } from '../edit/groups.js';
import { badge, page, segments, table } from '../ui/controls.js';
import { fill, h } from '../ui/dom.js';
import { GROUP_KINDS, identity, kindLabel, nodeLink } from '../ui/nodes.js';
import { pagedRegion } from '../ui/region.js';
import { empty } from '../ui/states.js';
import { chosenSort, sortFilter, textFilter } from './filters.js';

/** @import { Listed, Page } from '../api/types.js' */
/** @typedef {Listed & { description: string | null }} Group */

const GROUPS = `groups(filter: $filter, sort: $sort, first: $first, after: $after) {
  ${PAGING} nodes { ${LISTED_GROUP} description memberCount(deep: true) }
}`;

/** @param {Group} group */
const row = (group) => [
  identity(group, group.description),
  badge(kindLabel(group)),
  formatNumber(group.memberCount ?? 0),
  group.unit && nodeLink(group.unit),
];

/** @param {Page<Group> & { text: string | null }} found */
function render({ nodes, totalCount, text }) {
  if (nodes.length)
    return table(
      [t('{n} group|{n} groups', { n: totalCount }), t('Kind'), t('Headcount'), t('Kept in')],
      nodes.map(row),
    );
  return text
    ? empty('search', t('Nothing matches'), t('Try part of a name, its pinyin, or an ID.'))
    : empty('group', t('Nothing here yet'), t('A group gathers people from any unit. Make one, then add its members.'));
}

/** @returns {import('../app/views.js').View} */
export function groupsView() {
  const kind = Object.keys(GROUP_KINDS).find((name) => name === param('kind'));
  const kinds = h('div');
  const [text, sort] = [textFilter(t('Filter groups')), sortFilter()];
  /** @param {number} count */
  async function load(count) {
    const sought = param('q');
    /** @type {import('../api/client.js').Arguments} */
    const args = { filter: ['GroupFilter', { text: sought, kind }], sort: ['Sort', chosenSort()] };
    return {
      text: sought,
      ...(await upTo(count, async (paging) => (await read(GROUPS, { ...args, ...paging })).groups)),
    };
  }
  const list = pagedRegion(load, render, 50);
  const add = editButton(t('New group'), () => addGroup(null, kind), {
    look: 'primary',
    scope: may('POLICY') ? 'POLICY' : 'WRITE',
  });
  return {
    title: t('Groups'),
    update() {
      const links = Object.entries({ '': t('All'), ...GROUP_KINDS }).map(([name, label]) => ({
        label,
        href: hrefWith({ kind: name }),
        current: name === (kind ?? ''),
      }));
      fill(kinds, segments(t('Kind'), links));
      text.update();
      sort.update();
      list.reload();
    },
    element: page(
      t('Groups'),
      t('Groups, jobs, roles and licences, across the units.'),
      add,
      h('div', 'card directory', h('header', {}, text.element, kinds, sort.element), list.element),
    ),
  };
}
