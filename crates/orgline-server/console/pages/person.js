import { LISTED_PERSON, MEMBERSHIPS, NODE, nodeRef, readEach, readNode } from '../api/directory.js';
import { t } from '../app/i18n.js';
import { editButton } from '../edit/actions.js';
import { joinUnit, membershipActions } from '../edit/members.js';
import { editRelations } from '../edit/people.js';
import { mayEdit } from '../time/moment.js';
import { badge, section } from '../ui/controls.js';
import { h } from '../ui/dom.js';
import { menuButton } from '../ui/menu.js';
import { contextOf, nameOf, nodeRow, trail } from '../ui/nodes.js';
import { region } from '../ui/region.js';
import { nothing } from '../ui/states.js';
import { reviewPart } from './review.js';
import { listPart, part } from './sections.js';

/** @import { Listed, Membership, Ref } from '../api/types.js' */

/** @param {Ref} person */
function memberships(person) {
  /** @param {Membership} membership */
  const row = (membership) =>
    nodeRow(
      membership.unit,
      membership.jobTitle,
      membership.chief && badge(t('Chief'), 'accent'),
      membership.primary && badge(t('Primary')),
      mayEdit() &&
        menuButton(t('Actions for {name}', { name: nameOf(membership.unit) }), () =>
          membershipActions(person, membership),
        ),
    );
  return part(person, MEMBERSHIPS, (/** @type {{ memberships: Membership[] }} */ data) =>
    data.memberships.length ? h('ul', 'list', data.memberships.map(row)) : nothing(t('Not in any unit yet.')),
  );
}

/** Every unit and group that the person is in, each with the chain that puts them there. @param {Ref} person */
function flatGroups({ id }) {
  async function load() {
    /** @type {Ref[]} */
    const nodes = (await readNode({ kind: 'person', id }, `flatGroups { ${NODE} }`))?.flatGroups ?? [];
    const answers = await readEach(
      nodes,
      (node, variable) =>
        `person(id: ${variable('ID!', id)}) { why(node: ${variable('NodeRef!', nodeRef(node))}) { ${NODE} } }`,
    );
    return nodes.map((node, index) => {
      const /** @type {Ref[]} */ chain = answers[index]?.why ?? [];
      return { node, through: chain.filter((step) => step.__typename !== 'Person' && step.key !== node.key) };
    });
  }
  return region(load, (rows) =>
    rows.length
      ? h(
          'ul',
          'list',
          rows.map(({ node, through }) =>
            nodeRow(node, through.length ? [t('Through'), ' ', trail(through)] : t('Direct member')),
          ),
        )
      : nothing(t('Not in any unit or group yet.')),
  ).element;
}

/** @param {Ref} person */
function reportingLine(person) {
  /** @param {Record<'reportingLine' | 'superiors' | 'colleagues', Listed[]>} relations */
  function render({ reportingLine: line, superiors, colleagues }) {
    return [
      line.length
        ? h(
            'ol',
            'list ladder',
            line
              .map((manager, index) =>
                nodeRow(manager, contextOf(manager), index === 0 && badge(t('Line manager'), 'accent')),
              )
              .reverse(),
          )
        : nothing(t('Reports to nobody.')),
      h(
        'ul',
        'list',
        superiors.slice(1).map((superior) => nodeRow(superior, contextOf(superior), badge(t('Dotted line')))),
        colleagues.map((colleague) => nodeRow(colleague, contextOf(colleague), badge(t('Colleague')))),
      ),
    ];
  }
  return part(
    person,
    ['reportingLine', 'superiors', 'colleagues'].map((field) => `${field} { ${LISTED_PERSON} }`).join(' '),
    render,
  );
}

/** @param {Ref} person */
export function personSections(person) {
  const reports = listPart(
    person,
    (paging) => `subordinates(${paging})`,
    LISTED_PERSON,
    (report) => nodeRow(report),
    t('Nobody reports to this person.'),
  );
  return {
    main: [
      section(
        t('Memberships'),
        memberships(person),
        editButton(t('Add to a unit'), () => joinUnit(person)),
      ),
      section(t('Who reviews this person?'), reviewPart(person.id)),
      section(t('All groups, and why'), flatGroups(person)),
    ],
    side: [
      section(
        t('Reporting line'),
        reportingLine(person),
        editButton(t('Change'), () => editRelations(person), { icon: 'edit' }),
      ),
      section(t('Direct reports'), reports.element),
    ],
  };
}
