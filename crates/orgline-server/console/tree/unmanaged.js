// People with neither a manager nor reports are in no reporting line. One more branch holds them, so nobody is missing.

import { idsOf, PAGING, read, upTo } from '../api/directory.js';
import { t } from '../app/i18n.js';

/** @import { Entry } from './sources.js' */

/** That branch's id. No node's id holds a control character. */
export const UNMANAGED = '\0';

const WITHOUT_MANAGER = 'filter: { hasManager: false }';

/** @param {string} list a root field, up to its paging @param {number} count */
async function readIds(list, count) {
  const selection = `page: ${list} first: $first, after: $after) { ${PAGING} nodes { id } }`;
  return idsOf((await upTo(count, async (paging) => (await read(selection, paging)).page)).nodes);
}

/** The ids at the tops of the reporting lines. */
export const readTops = async () => new Set(await readIds('topManagers(', Infinity));

export async function countUnmanaged() {
  const { all, tops } = await read(
    `all: people(${WITHOUT_MANAGER}, first: 1) { totalCount } tops: topManagers(first: 1) { totalCount }`,
  );
  return all.totalCount - tops.totalCount;
}

/** The ids of the first of them. @param {number} count */
export async function readUnmanaged(count) {
  const tops = await readTops();
  const ids = await readIds(`people(${WITHOUT_MANAGER},`, count + tops.size);
  return ids.filter((id) => !tops.has(id)).slice(0, count);
}

/** @param {number} count @returns {Entry} */
export const unmanagedEntry = (count) => ({
  node: { __typename: 'Person', id: UNMANAGED, key: 'unmanaged', name: t('No manager') },
  parent: null,
  childCount: count,
  headcount: count,
  caption: t('In no reporting line'),
});
