import { GROUP, LISTED_PERSON, LISTED_UNIT } from '../api/directory.js';
import { t } from '../app/i18n.js';
import { mayChange } from '../app/rights.js';
import { href } from '../app/router.js';
import { may } from '../app/session.js';
import { editButton } from '../edit/actions.js';
import { addGroup } from '../edit/groups.js';
import { addMembers, membershipActions } from '../edit/members.js';
import { addUnit } from '../edit/units.js';
import { badge, section } from '../ui/controls.js';
import { h } from '../ui/dom.js';
import { checkbox } from '../ui/form.js';
import { menuButton } from '../ui/menu.js';
import { contextOf, kindLabel, nameOf, nodeRow } from '../ui/nodes.js';
import { untilBadge } from '../ui/until.js';
import { listPart } from './sections.js';
import { tenuresButton } from './tenures.js';

/** @import { Listed, Ref } from '../api/types.js' */

/** @param {Listed} node */
export const headcountOf = (node) => t('{n} person|{n} people', { n: node.memberCount ?? 0 });

/** @param {Ref} unit */
function members(unit) {
  const deep = checkbox(t('With the units below'), false);

  /** @param {Listed} person */
  function row(person) {
    const membership = person.memberships?.find((candidate) => candidate.unit.id === unit.id);
    return nodeRow(
      person,
      membership ? membership.jobTitle : contextOf(person),
      untilBadge(membership?.until),
      membership?.chief && !person.disabled && badge(t('Chief'), 'accent'),
      membership &&
        mayChange(unit) &&
        menuButton(t('Actions for {name}', { name: nameOf(person) }), () => membershipActions(person, membership)),
    );
  }

  const list = listPart(
    unit,
    (paging) => `members(deep: ${deep.value()}, includeDisabled: true, ${paging})`,
    LISTED_PERSON,
    row,
    t('Nobody is in this unit itself.'),
  );
  deep.element.addEventListener('change', list.reload);
  return section(
    t('Members'),
    [
      list.element,
      h(
        'div',
        'show-more',
        h('a', { href: href('people', { in: unit.key }) }, t('Sort, filter or select these people')),
      ),
    ],
    deep.element,
    tenuresButton(),
    editButton(t('Add members'), () => addMembers(unit), { on: unit }),
  );
}

/** @param {Ref} unit */
export function unitSections(unit) {
  const children = listPart(
    unit,
    (paging) => `children(includeDisabled: true, ${paging})`,
    `${LISTED_UNIT} memberCount(deep: true)`,
    (child) => nodeRow(child, headcountOf(child)),
    t('There are no units below.'),
  );
  const groups = listPart(
    unit,
    (paging) => `groups(${paging})`,
    `${GROUP} memberCount(deep: true)`,
    (group) => nodeRow(group, `${kindLabel(group)} · ${headcountOf(group)}`),
    t('No groups are kept here.'),
  );
  return {
    main: [members(unit)],
    side: [
      section(
        t('Units below'),
        children.element,
        editButton(t('New unit'), () => addUnit(unit), { on: unit }),
      ),
      section(
        t('Groups'),
        groups.element,
        editButton(t('New group'), () => addGroup(unit), { scope: may('POLICY') ? 'POLICY' : 'WRITE', on: unit }),
      ),
    ],
  };
}
