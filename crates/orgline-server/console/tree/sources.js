// The two trees that the chart and the outline can show, behind one shape.

import { PERSON, UNIT } from '../api/directory.js';
import { nameOf, primaryOf } from '../ui/nodes.js';

/** @import { Listed, Ref } from '../api/types.js' */

/**
 * @typedef {object} Entry
 * @property {Listed} node
 * @property {Ref | null} parent
 * @property {number} childCount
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
 * @property {string} above selects `above`: the ids of a node's ancestors
 */

/** @type {Source} */
export const units = {
  kind: 'unit',
  type: 'Unit',
  fields: `${UNIT} disabled parent { ${UNIT} } chiefs { name } memberCount(deep: true) below: children(includeDisabled: true, first: 1) { totalCount }`,
  entry: ({ below, chiefs, ...node }) => ({
    node,
    parent: node.parent,
    childCount: below.totalCount,
    headcount: node.memberCount,
    caption: chiefs.map(nameOf).join(', '),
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
  fields: `${PERSON} superiors { ${PERSON} } memberships { jobTitle primary unit { ${UNIT} } }
    below: subordinates(first: 1) { totalCount } everyone: subordinates(deep: true, first: 1) { totalCount }`,
  entry({ below, everyone, superiors, ...node }) {
    const primary = primaryOf(node);
    const caption = primary ? (primary.jobTitle ?? nameOf(primary.unit)) : '';
    return {
      node,
      parent: superiors[0] ?? null,
      childCount: below.totalCount,
      headcount: everyone.totalCount,
      caption,
    };
  },
  roots: (paging) => `topManagers(${paging})`,
  children: (paging) => `subordinates(${paging})`,
  above: 'above: reportingLine { id }',
};
