// Which nodes to offer controls for. The server decides; this only spares the user a refusal.

import { PAGING, read, upTo } from '../api/directory.js';
import { mayEdit, moment } from '../time/moment.js';
import { may, viewer } from './session.js';

/** @import { Listed, Scope } from '../api/types.js' */

/** For a writer within some units: those and all below them. @type {Set<string>} */
let reach = new Set();

/** @param {string} id */
async function subtreeOf(id) {
  const fields = `unit(id: $id) { page: descendants(includeDisabled: true, first: $first, after: $after) { ${PAGING} nodes { id } } }`;
  const below = await upTo(Infinity, async (paging) => (await read(fields, { ...paging, id: ['ID!', id] })).unit?.page);
  return [id, ...below.nodes.map((/** @type {{ id: string }} */ unit) => unit.id)];
}

/** Changes when the reach does, so that what shows the same data is still drawn again. */
export const reachKey = () => [...reach].join();

export async function loadReach() {
  if (!viewer.within) return;
  try {
    reach = new Set((await Promise.all(viewer.within.map(subtreeOf))).flat());
  } catch {
    // The views report a failing server; the last reach stays.
  }
}

/** A person belongs to their primary unit, and a group to where it is kept. @param {Listed} node */
export function isInside(node) {
  if (!viewer.within) return true;
  const home =
    node.__typename === 'Unit' ? node : (node.memberships?.find(({ primary }) => primary)?.unit ?? node.unit);
  return Boolean(home && reach.has(home.id));
}

/** @param {Listed} node @param {Scope} [scope] */
export const mayChange = (node, scope = 'WRITE') => mayEdit(scope) && isInside(node);

/** A limited writer's top units are inside, but their place in the tree is not. @param {Listed} node */
export const mayMove = (node) =>
  mayChange(node) && (node.__typename !== 'Unit' || !viewer.within || reach.has(node.parent?.id ?? ''));

/** Whether it is the signed-in person, who may keep their own details. @param {Listed} node */
export const isOwnRecord = (node) =>
  node.__typename === 'Person' && node.id === viewer.person?.id && mayEdit('SELF') && !moment.plan;

export const mayPlan = () => may('WRITE') || may('POLICY');

/** The private fields that this caller can neither see nor set. @param {string[]} privateFields */
export const hiddenFields = (privateFields) => (may('PRIVATE') ? [] : privateFields);
