import { LISTED_PERSON, MEMBERSHIPS, NODE, nodeRef, readEach, readNode } from '../api/directory.js';
import { t } from '../app/i18n.js';
import { mayChange } from '../app/rights.js';
import { editButton } from '../edit/actions.js';
import { joinUnit, membershipActions } from '../edit/members.js';
import { editRelations } from '../edit/relations.js';
import { readChildren } from '../tree/load.js';
import { reportingLines } from '../tree/sources.js';
import { badge, section } from '../ui/controls.js';
import { h } from '../ui/dom.js';
import { menuButton } from '../ui/menu.js';
import { contextOf, nameOf, nodeRow, trail } from '../ui/nodes.js';
import { pagedRegion, region } from '../ui/region.js';
import { nothing } from '../ui/states.js';
import { untilBadge } from '../ui/until.js';
import { reviewPart } from './review.js';
import { part } from './sections.js';

/** @import { Listed, Membership, Ref } from '../api/types.js' */
/** @import { Entry } from '../tree/sources.js' */

/** @param {Ref} person */
function memberships(person) {
  /** @param {Membership} membership @param {boolean} disabled */
  const row = (membership, disabled) =>
    nodeRow(
      membership.unit,
      membership.jobTitle,
      untilBadge(membership.until),
      membership.chief && !disabled && badge(t('Chief'), 'accent'),
      membership.primary && badge(t('Primary')),
      mayChange(membership.unit) &&
        menuButton(t('Actions for {name}', { name: nameOf(membership.unit) }), () =>
          membershipActions(person, membership),
        ),
    );
  return part(
    person,
    `disabled ${MEMBERSHIPS}`,
    (/** @type {{ disabled: boolean, memberships: Membership[] }} */ data) =>
      data.memberships.length
        ? h(
            'ul',
            'list',
            data.memberships.map((membership) => row(membership, data.disabled)),
          )
        : nothing(t('Not in any unit yet.')),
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
    const nearest = line.find(({ disabled }) => !disabled);
    return [
      line.length
        ? h(
            'ol',
            'list ladder',
            line
              .map((manager) =>
                nodeRow(manager, contextOf(manager), manager === nearest && badge(t('Line manager'), 'accent')),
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

/** The same people as hang under their card in the chart. @param {Ref} person */
function reports({ id }) {
  /** @param {Entry} entry */
  function row({ node, parent }) {
    const dotted = parent?.id !== id && node.superiors?.[0]?.id !== id;
    return nodeRow(node, contextOf(node), dotted && badge(t('Dotted line')));
  }
  return pagedRegion(
    async (count) => (await readChildren(reportingLines, [[id, count]])).get(id) ?? { nodes: [], totalCount: 0 },
    ({ nodes }) => (nodes.length ? h('ul', 'list', nodes.map(row)) : nothing(t('Nobody reports to this person.'))),
    10,
  ).element;
}

/** @param {Ref} person */
export function personSections(person) {
  return {
    main: [
      section(
        t('Memberships'),
        memberships(person),
        editButton(t('Add to a unit'), () => joinUnit(person), { on: person }),
      ),
      section(t('Who reviews this person?'), reviewPart(person.id)),
      section(t('All groups, and why'), flatGroups(person)),
    ],
    side: [
      section(
        t('Reporting line'),
        reportingLine(person),
        editButton(t('Change'), () => editRelations(person), { icon: 'edit', on: person }),
      ),
      section(t('Direct reports'), reports(person)),
    ],
  };
}
