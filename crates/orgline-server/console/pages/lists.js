import { LISTED_GROUP, LISTED_PERSON, PAGING, PERSON, read, upTo } from '../api/directory.js';
import { formatNumber, t } from '../app/i18n.js';
import { go, href, hrefWith, param } from '../app/router.js';
import { may } from '../app/session.js';
import { editButton } from '../edit/actions.js';
import { addGroup } from '../edit/groups.js';
import { addPerson } from '../edit/people.js';
import { badge, page, segments, table } from '../ui/controls.js';
import { h } from '../ui/dom.js';
import { checkbox } from '../ui/form.js';
import { icon } from '../ui/icons.js';
import { paced } from '../ui/live.js';
import { GROUP_KINDS, identity, kindLabel, nodeLink, primaryOf } from '../ui/nodes.js';
import { pagedRegion } from '../ui/region.js';
import { empty } from '../ui/states.js';

/** @import { View } from '../app/views.js' */
/** @import { Listed, Page, Ref } from '../api/types.js' */
/** @import { Content } from '../ui/dom.js' */

const TYPING_PAUSE_MS = 150;

/** A text box whose value is a parameter of the address. @param {string} label @param {string} name */
export function filterBox(label, name) {
  const publish = paced(
    TYPING_PAUSE_MS,
    () => input.isConnected && go(hrefWith({ [name]: input.value.trim() }), 'replace'),
  );
  /** @type {HTMLInputElement} */
  const input = h('input', {
    type: 'search',
    'aria-label': label,
    placeholder: label,
    value: param(name),
    oninput: publish,
  });
  return h('div', 'search-box', icon('search'), input);
}

/**
 * @template T
 * @param {'people' | 'groups'} field @param {() => [type: string, value: object]} filter @param {string} fields
 * @param {(page: Page<T>) => Content} render @param {string} advice for when there are none at all
 */
function directoryList(field, filter, fields, render, advice) {
  /** @param {import('../api/client.js').Arguments} paging */
  const fetchPage = async (paging) =>
    (
      await read(`${field}(filter: $filter, first: $first, after: $after) { ${PAGING} nodes { ${fields} } }`, {
        ...paging,
        filter: filter(),
      })
    )[field];
  /** @param {number} count */
  const load = async (count) => ({ text: param('q'), .../** @type {Page<T>} */ (await upTo(count, fetchPage)) });
  const none = () =>
    param('q')
      ? empty('search', t('Nothing matches'), t('Try part of a name, its pinyin, or an ID.'))
      : empty(field === 'people' ? 'people' : 'group', t('Nothing here yet'), advice);
  return pagedRegion(load, (found) => (found.nodes.length ? render(found) : none()), 50);
}

/** @returns {View} */
export function peopleView() {
  const disabled = checkbox(t('With disabled people'), param('disabled') !== null);
  disabled.element.addEventListener('change', () => go(hrefWith({ disabled: disabled.value() ? 1 : null }), 'replace'));

  /** @param {Listed & { manager: Ref | null }} person */
  function row(person) {
    const primary = primaryOf(person);
    return [
      identity(person, person.email),
      primary?.jobTitle,
      primary && nodeLink(primary.unit),
      person.manager && nodeLink(person.manager),
    ];
  }

  const list = directoryList(
    'people',
    () => ['PersonFilter', { text: param('q'), includeDisabled: disabled.value() }],
    `${LISTED_PERSON} manager { ${PERSON} }`,
    (/** @type {Page<Listed & { manager: Ref | null }>} */ { nodes, totalCount }) =>
      table(
        [t('{n} person|{n} people', { n: totalCount }), t('Job title'), t('Unit'), t('Line manager')],
        nodes.map(row),
      ),
    t('Add people one at a time, or import a spreadsheet of them.'),
  );
  return {
    title: t('People'),
    update: list.reload,
    element: page(
      t('People'),
      t('Everyone in the directory.'),
      editButton(t('New person'), () => addPerson(null), { look: 'primary' }),
      h('div', 'card directory', h('header', {}, filterBox(t('Filter people'), 'q'), disabled.element), list.element),
    ),
  };
}

/** @returns {View} */
export function groupsView() {
  const kind = Object.keys(GROUP_KINDS).find((name) => name === param('kind'));
  const kinds = h('div');
  /** @param {Listed & { description: string | null }} group */
  const row = (group) => [
    identity(group, group.description),
    badge(kindLabel(group)),
    formatNumber(group.memberCount ?? 0),
    group.unit && nodeLink(group.unit),
  ];
  const list = directoryList(
    'groups',
    () => ['GroupFilter', { text: param('q'), kind }],
    `${LISTED_GROUP} description memberCount(deep: true)`,
    (/** @type {Page<Listed & { description: string | null }>} */ { nodes, totalCount }) =>
      table([t('{n} group|{n} groups', { n: totalCount }), t('Kind'), t('Headcount'), t('Kept in')], nodes.map(row)),
    t('A group gathers people from any unit. Make one, then add its members.'),
  );
  const add = editButton(t('New group'), () => addGroup(null, kind), {
    look: 'primary',
    scope: may('POLICY') ? 'POLICY' : 'WRITE',
  });
  return {
    title: t('Groups'),
    update() {
      kinds.replaceChildren(
        segments(
          t('Kind'),
          Object.entries({ '': t('All'), ...GROUP_KINDS }).map(([name, label]) => ({
            label,
            href: href('groups', { kind: name, q: param('q') }),
            current: name === (kind ?? ''),
          })),
        ),
      );
      list.reload();
    },
    element: page(
      t('Groups'),
      t('Groups, jobs, roles and licences, across the units.'),
      add,
      h('div', 'card directory', h('header', {}, filterBox(t('Filter groups'), 'q'), kinds), list.element),
    ),
  };
}
