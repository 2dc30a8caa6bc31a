// Spans of control: how many direct reports each manager has.

import { select } from '../api/client.js';
import { LISTED_PERSON, PAGING, upTo } from '../api/directory.js';

/** @import { Listed } from '../api/types.js' */

/**
 * @typedef {object} Spans
 * @property {number[]} managers how many have 1, 2, 3… reports; the last of `WIDEST_COLUMN` counts all wider spans too
 * @property {number} count of managers
 * @property {number} median
 * @property {number} mean
 * @property {{ person: Listed, span: number }[]} widest
 * @property {number} people who were looked at
 * @property {number} revision
 * @property {number} time
 */

export const WIDEST_COLUMN = 20;
const FEWEST_COLUMNS = 6;
const WIDEST_LISTED = 5;
/** Up to this many people are counted again at every commit. More wait for the user to ask. */
const MOST_FOLLOWED = 2000;
const PEOPLE = `people(filter: $filter, first: $first, after: $after) { ${PAGING} nodes { id reports(first: 1) { totalCount } } }`;

/** @param {number[]} sorted */
function medianOf(sorted) {
  const middle = (sorted.length - 1) / 2;
  return ((sorted[Math.floor(middle)] ?? 0) + (sorted[Math.ceil(middle)] ?? 0)) / 2;
}

/** Of the managers in a unit, with their reports wherever those are. @param {string | null} unit @param {number} revision @returns {Promise<Spans>} */
async function countSpans(unit, revision) {
  /** @type {{ nodes: { id: string, reports: { totalCount: number } }[] }} */
  const { nodes } = await upTo(Infinity, async (paging) => {
    const filter = { in: unit === null ? null : { unit } };
    return (await select(PEOPLE, { ...paging, filter: ['PersonFilter', filter] })).people;
  });
  const ranked = nodes
    .filter(({ reports }) => reports.totalCount > 0)
    .sort((a, b) => b.reports.totalCount - a.reports.totalCount);
  const spans = ranked.map(({ reports }) => reports.totalCount);
  const columns = Math.min(WIDEST_COLUMN, Math.max(FEWEST_COLUMNS, spans[0] ?? 0));
  /** @type {{ nodes: (Listed | null)[] }} */
  const widest = await select(`nodes(keys: $keys) { ... on Person { ${LISTED_PERSON} } }`, {
    keys: ['[String!]!', ranked.slice(0, WIDEST_LISTED).map(({ id }) => `person:${id}`)],
  });
  return {
    managers: Array.from(
      { length: columns },
      (_, index) => spans.filter((span) => Math.min(span, WIDEST_COLUMN) === index + 1).length,
    ),
    count: spans.length,
    median: medianOf(spans),
    mean: spans.reduce((sum, span) => sum + span, 0) / (spans.length || 1),
    widest: widest.nodes.flatMap((person, index) => (person ? [{ person, span: spans[index] ?? 0 }] : [])),
    people: nodes.length,
    revision,
    time: Date.now(),
  };
}

/** Keeps the last count, which takes a reading of every person. */
export function spansReader() {
  /** @type {{ unit: string | null, spans: Spans } | null} */
  let kept = null;
  return {
    /** @param {string | null} unit */
    async read(unit) {
      const { revision } = await select('revision');
      const known = kept?.unit === unit ? kept.spans : null;
      const serves = known && (known.revision === revision || known.people > MOST_FOLLOWED);
      const spans = serves ? known : await countSpans(unit, revision);
      kept = { unit, spans };
      return { spans, isStale: spans.revision !== revision };
    },
    forget() {
      kept = null;
    },
  };
}
