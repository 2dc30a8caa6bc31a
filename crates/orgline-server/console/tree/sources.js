// The two trees that the chart and the outline can show, behind one shape.

import { PERSON, UNIT } from '../api/directory.js';
import { nameOf, primaryOf } from '../ui/nodes.js';

/** @import { Listed, Ref } from '../api/types.js' */

/**
 * @typedef {object} Entry
 * @property {Listed} node
 * @property {Ref | null} parent
 * @property {number} childCount
 * @property {boolean} [dottedBelow] it can be opened even with no children, for its dotted-line reports
 * @property {number} headcount
 * @property {string} caption the chiefs of a unit, the job of a person
 */

/**
 * @typedef {object} Source
 * @property {'unit' | 'person'} kind
 * @property {'Unit' | 'Person'} type
 * @property {string} fields what `entry` needs
 * @property {(node: any) => Entry} entry
 * @property {(paging: string) => string} roots
 * @property {(paging: string) => string} children
 * @property {(paging: string) => string} [linked] all who are linked from below, children or not
 * @property {string} above selects `above`: the ids of a node's ancestors
 */

/** @type {Source} */
export const units = {
  kind: 'unit',
  type: 'Unit',
  fields: `${UNIT} disabled parent { ${UNIT} } chiefs { name disabled } memberCount(deep: true) below: children(includeDisabled: true, first: 1) { totalCount }`,
  entry: ({ below, chiefs, ...node }) => ({
    node,
    parent: node.parent,
    childCount: below.totalCount,
    headcount: node.memberCount,
    caption: chiefs
      .filter((/** @type {Listed} */ chief) => !chief.disabled)
      .map(nameOf)
      .join(', '),
  }),
  roots: (paging) => `organizations(${paging})`,
  // A disabled unit is shown, dimmed: its subtree is not disabled, and must stay within reach.
  children: (paging) => `children(includeDisabled: true, ${paging})`,
  above: 'above: ancestors { id }',
};

/** @type {Source} */
export const reportingLines = {
  kind: 'person',
  type: 'Person',
  fields: `${PERSON} disabled email parent: manager { ${PERSON} } superiors { id } memberships { jobTitle primary unit { ${UNIT} } }
    below: reports(first: 1) { totalCount } linked: subordinates(first: 1) { totalCount }
    everyone: subordinates(deep: true, first: 1) { totalCount }`,
  entry({ below, linked, everyone, parent, ...node }) {
    const primary = primaryOf(node);
    const caption = primary ? (primary.jobTitle ?? nameOf(primary.unit)) : '';
    return {
      node,
      parent,
      childCount: below.totalCount,
      dottedBelow: !node.disabled && linked.totalCount > below.totalCount,
      headcount: everyone.totalCount,
      caption,
    };
  },
  roots: (paging) => `topManagers(${paging})`,
  // Unlike `subordinates`, these include the people under a manager who is disabled.
  children: (paging) => `reports(${paging})`,
  linked: (paging) => `subordinates(${paging})`,
  above: 'above: reportingLine { id }',
};
