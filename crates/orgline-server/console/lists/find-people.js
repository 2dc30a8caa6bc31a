// The people whom the address asks for.

import { absentAsNull } from '../api/client.js';
import { idsOf, PAGING, read, upTo, WIDELY } from '../api/directory.js';
import { param } from '../app/router.js';
import { readNodes } from '../tree/load.js';
import { reportingLines } from '../tree/sources.js';
import { chosenSort, filteredNode } from './filters.js';

/** @import { Arguments } from '../api/client.js' */
/** @import { Page } from '../api/types.js' */

/** @param {string} name */
const yesOrNo = (name) => (param(name) === 'yes' ? true : param(name) === 'no' ? false : null);

/** The part of a `PersonFilter` that narrows the list. */
function narrowing() {
  const container = filteredNode('in');
  return {
    in: container && { [container.kind]: container.id },
    jobTitle: param('title'),
    location: param('place'),
    hasManager: yesOrNo('manager'),
    external: yesOrNo('external'),
  };
}

const isNarrowed = () => Object.values(narrowing()).some((value) => value !== null);

export const isFiltered = () => isNarrowed() || param('q') !== null;

/** @param {number} count @param {string} list @param {Arguments} args @param {string} fields @returns {Promise<Page<any>>} */
function readList(count, list, args, fields) {
  const selection = `page: ${list}, first: $first, after: $after) { ${PAGING} nodes { ... on Person { ${fields} } } }`;
  // A unit that does not exist at this moment has no members.
  return upTo(count, async (paging) => (await read(selection, { ...args, ...paging }).catch(absentInFilter))?.page);
}

/** @param {unknown} error */
function absentInFilter(error) {
  if (filteredNode('in')) return absentAsNull(error);
  throw error;
}

/** @param {number} count @param {string} fields @returns {Promise<Page<any>>} */
export async function findPeople(count, fields) {
  const [text, sort, includeDisabled] = [param('q'), chosenSort(), param('disabled') !== null];
  /** @param {number} wanted @param {string} selected */
  const filtered = (wanted, selected) =>
    readList(
      wanted,
      'people(filter: $filter, sort: $sort',
      { filter: ['PersonFilter', { ...narrowing(), includeDisabled }], sort: ['Sort', sort] },
      selected,
    );
  /** @param {number} wanted @param {string} selected */
  const searched = (wanted, selected) =>
    readList(
      wanted,
      `search(text: $text, types: [PERSON], ${WIDELY}, includeDisabled: ${includeDisabled}`,
      { text: ['String!', text] },
      selected,
    );
  if (!text) return filtered(count, fields);
  if (!sort && !isNarrowed()) return searched(count, fields);

  // Only a search matches titles, places and paths, and only a list can be filtered and sorted.
  const [matches, listed] = await Promise.all([searched(Infinity, 'id'), filtered(Infinity, 'id')]);
  const matching = new Set(idsOf(matches.nodes));
  const ids = idsOf(listed.nodes).filter((id) => matching.has(id));
  const nodes = await readNodes(reportingLines, ids.slice(0, count), fields);
  return { nodes: nodes.filter(Boolean), totalCount: ids.length };
}
