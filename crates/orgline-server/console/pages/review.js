import { LISTED_PERSON, NODE, PERSON, read, readEach, TABLE } from '../api/directory.js';
import { phrase, t } from '../app/i18n.js';
import { href } from '../app/router.js';
import { badge } from '../ui/controls.js';
import { h } from '../ui/dom.js';
import { nameOf, nodeLink, nodeRow } from '../ui/nodes.js';
import { region } from '../ui/region.js';
import { reviewerName } from '../ui/reviewers.js';
import { nothing } from '../ui/states.js';

/** @import { Listed, Ref, ReviewerTable } from '../api/types.js' */
/** @typedef {{ person: Listed, rule: number, matched: Ref, standsInFor: Ref | null }} Reviewer */
/** @typedef {{ table: ReviewerTable, step: string | null, review: { outcome: string, reviewers: Reviewer[] } | null }} Case */

const REVIEW = `outcome reviewers { person { ${LISTED_PERSON} } rule matched { ${NODE} } standsInFor { ${PERSON} } }`;

/** Each step that a table names; and any other step, if a rule applies to all. @param {ReviewerTable} table */
const stepsOf = ({ rules }) =>
  [...new Set(rules.map(({ step }) => step))].sort((a, b) => Number(a === null) - Number(b === null));

/** @param {string} id @returns {Promise<Case[]>} */
async function load(id) {
  /** @type {{ reviewerTables: ReviewerTable[], person: object | null }} */
  const { reviewerTables, person } = await read(`reviewerTables { ${TABLE} } person(id: $id) { id }`, {
    id: ['ID!', id],
  });
  const cases = person ? reviewerTables.flatMap((table) => stepsOf(table).map((step) => ({ table, step }))) : [];
  const reviews = await readEach(
    cases,
    ({ table, step }, variable) =>
      `review(person: ${variable('ID!', id)}, table: ${variable('ID', table.id)}, step: ${variable('String', step)}) { ${REVIEW} }`,
  );
  return cases.map((asked, index) => ({ ...asked, review: reviews[index] }));
}

/** @param {ReviewerTable} table @param {Reviewer} reviewer */
function reviewerRow(table, { person, rule, matched, standsInFor }) {
  const sources = table.rules[rule]?.reviewers.map(reviewerName);
  const why = phrase(
    '{rule} covers {matched} and names: {sources}',
    /** @type {Record<string, Node | string>} */ ({
      rule: h('a', { href: href('reviewers', { table: table.id, rule: rule + 1 }) }, t('Rule {n}', { n: rule + 1 })),
      matched: nodeLink(matched),
      sources: sources?.join(', ') ?? '',
    }),
  );
  return nodeRow(person, why, standsInFor && badge(t('Stands in for {name}', { name: nameOf(standsInFor) })));
}

/** @param {Case} answer */
function caseRow({ table, step, review }) {
  const stepLabel = step ?? (stepsOf(table).length > 1 ? t('Any other step') : t('Every step'));
  const nobody =
    review?.outcome === 'NO_RULE'
      ? t('No rule covers this person.')
      : t('A rule applies, but nobody that it names may review.');
  return h(
    'li',
    'case',
    h('div', 'lines', h('strong', {}, table.name), h('small', {}, stepLabel)),
    review?.reviewers.length
      ? h(
          'ul',
          'list grow',
          review.reviewers.map((reviewer) => reviewerRow(table, reviewer)),
        )
      : nothing(nobody),
  );
}

/** A person's reviewers by every table and step, each with the rule that matched. @param {string} id */
export function reviewPart(id) {
  return region(
    () => load(id),
    (cases) =>
      cases.length
        ? h('ul', 'list', cases.map(caseRow))
        : h(
            'p',
            'nothing',
            t('There are no reviewer rules yet.'),
            ' ',
            h('a', { href: href('reviewers') }, t('Open the reviewer tables')),
          ),
  ).element;
}
