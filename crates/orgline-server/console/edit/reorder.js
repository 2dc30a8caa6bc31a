// The order of siblings in a tree is that of their `order` fields.

import { kindOf, PAGING, read, readNode, upTo } from '../api/directory.js';
import { t } from '../app/i18n.js';
import { toast } from '../ui/toast.js';
import { save } from './write.js';

/** @import { Ref } from '../api/types.js' */
/** @typedef {{ id: string, order: number | null }} Sibling */

const PAGE = `first: $first, after: $after) { ${PAGING} nodes { id order } }`;
const FAMILIES = {
  Unit: { parent: 'parent', children: 'children(includeDisabled: true,', tops: 'organizations(' },
  Person: { parent: 'manager', children: 'reports(', tops: 'topManagers(' },
};

/** The node with all its siblings, in their order. @param {Ref} node @returns {Promise<Sibling[]>} */
async function readFamily(node) {
  const { parent, children, tops } = node.__typename === 'Unit' ? FAMILIES.Unit : FAMILIES.Person;
  const address = { kind: kindOf(node), id: node.id };
  const family = await upTo(Infinity, async (paging) => {
    const own = await readNode(address, `parent: ${parent} { page: ${children} ${PAGE} }`, paging);
    return (own?.parent ?? (await read(`page: ${tops} ${PAGE}`, paging))).page;
  });
  return family.nodes;
}

/** One new `order` where the neighbours leave room for it, and otherwise one for each. @param {Sibling[]} family in the wanted order @param {number} place */
function ordersFor(family, place) {
  const [before, moved, after] = [family[place - 1], family[place], family[place + 1]];
  const upper = after?.order ?? (before?.order ?? 0) + 2;
  const lower = before ? before.order : upper - 2;
  const middle = ((lower ?? NaN) + upper) / 2;
  if (moved && lower !== null && lower < middle && middle < upper) return [{ id: moved.id, order: middle }];
  return family.flatMap(({ id, order }, index) => (order === index + 1 ? [] : [{ id, order: index + 1 }]));
}

/** @param {Ref} node @param {(others: Sibling[], from: number) => number} placeAmong its new index, or -1 for none */
async function place(node, placeAmong) {
  const family = await readFamily(node);
  const from = family.findIndex(({ id }) => id === node.id);
  const others = family.filter(({ id }) => id !== node.id);
  const [moved, to] = [family[from], placeAmong(others, from)];
  if (!moved || to === from || to < 0 || to > others.length) return toast(t('Nothing needed to change.'));
  const changes = ordersFor(others.toSpliced(to, 0, moved), to).map((input) => ({
    [`update${node.__typename}`]: input,
  }));
  await save(changes, t('Reordered.'));
}

/** @param {Ref} node @param {'before' | 'after'} side @param {Ref} sibling */
export const placeBeside = (node, side, sibling) =>
  place(node, (others) => {
    const index = others.findIndex(({ id }) => id === sibling.id);
    return index < 0 ? -1 : index + Number(side === 'after');
  });

/** @param {Ref} node @param {-1 | 1} by */
export const shift = (node, by) => place(node, (_, from) => from + by);
