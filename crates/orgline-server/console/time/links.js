// The links of a difference (memberships, reporting lines, grants and the like) in plain words.

import { LONGEST_PAGE, NODE, TABLE } from '../api/directory.js';
import { formatTime, t } from '../app/i18n.js';
import { nameOf } from '../ui/nodes.js';
import { reviewerName } from '../ui/reviewers.js';
import { accessText, LINK_EVENT, linkName, names } from './events.js';
import { fieldLabel, listed, wordChanges } from './fields.js';

/** @import { Detail, Link, ReviewerTable, Rule } from '../api/types.js' */
/** @import { Grant } from './events.js' */

export const LINK = `${LINK_EVENT}
  ... on ReviewerTableSet { oldTable: before { ${TABLE} } newTable: after { ${TABLE} } }
  details(first: ${LONGEST_PAGE}) { node { ${NODE} } what before after }`;

/** Only the server's words tell what a membership held when it began or ended. */
const SEAT = /^(member|chief|listed)(?:, job title (.*?))?(, chosen as primary)?(?:, from source (.*))?$/s;

/** @param {string} text */
function seatText(text) {
  const match = SEAT.exec(text);
  if (!match) return text;
  const [, role, title, primary, source] = match;
  const parts = [
    role === 'chief' && t('Chief'),
    title,
    primary && t('Primary unit'),
    source && t('from the source {name}', { name: source }),
  ];
  return listed(parts.flatMap((part) => part || []));
}

/** @param {Grant} grant @param {boolean} withType */
function grantText({ actions, inherit, type }, withType) {
  return listed([...actions, ...(inherit ? [] : [t('Only for its direct members')]), ...(withType ? [type] : [])]);
}

/** @param {Rule} rule */
function ruleText({ step, covers, reviewers }) {
  const text = t('{names}, reviewed by {reviewers}', {
    names: names(covers),
    reviewers: listed(reviewers.map(reviewerName)) || t('nobody'),
  });
  return step ? `${text} (${step})` : text;
}

/**
 * A fact with its two sides, each null when the fact was not there.
 * @template T
 * @param {Detail['node']} node @param {string} what @param {(T | null | undefined)[]} sides @param {(side: T) => string} text
 * @returns {Detail}
 */
function fact(node, what, sides, text) {
  const [before = null, after = null] = sides.map((side) => (side ? text(side) : null));
  return { node, what, before, after };
}

/** @param {Link} link */
const seats = ({ node: container, details }) =>
  details.map(({ node, before, after }) =>
    fact(node, t('Member of {name}', { name: nameOf(container) }), [before, after], seatText),
  );

/** @param {{ oldTable: ReviewerTable | null, newTable: ReviewerTable | null }} link */
function tableFacts({ oldTable, newTable }) {
  const tables = [oldTable, newTable];
  const name = (newTable ?? oldTable)?.name ?? '';
  const count = Math.max(...tables.map((table) => table?.rules.length ?? 0));
  const rules = Array.from({ length: count }, (_, index) => {
    const sides = tables.map((table) => table?.rules[index]);
    return fact(null, t('Rule {n} of {name}', { n: index + 1, name }), sides, ruleText);
  });
  const facts = [fact(null, t('Reviewer table'), tables, (table) => table.name), ...rules];
  return facts.filter(({ before, after }) => before !== after);
}

/** @type {Record<string, (link: any) => Detail[]>} */
const WORDINGS = {
  MembersAdded: seats,
  MembersRemoved: seats,
  MembershipUpdated: ({ person, unit, changes }) =>
    wordChanges({ changes }).map(({ label, before, after }) => ({
      node: person,
      what: t('{field} in {name}', { field: label, name: nameOf(unit) }),
      before: before ?? '—',
      after: after ?? '—',
    })),
  RelationSet({ person, relation, oldPeople, newPeople }) {
    const sides = [oldPeople, newPeople].map((people) => people.length && people);
    return [fact(person, relation === 'SUPERIOR' ? t('Reports to') : t('Colleagues'), sides, names)];
  },
  GrantSet({ node, oldGrant, newGrant }) {
    const { namespace, resource } = newGrant ?? oldGrant;
    const isRetyped = oldGrant && newGrant && oldGrant.type !== newGrant.type;
    const what = t('Access to {name}', { name: accessText({ namespace, resource }) });
    return [fact(node, what, [oldGrant, newGrant], (grant) => grantText(grant, isRetyped))];
  },
  ExpirySet: (link) => [
    fact(link.node, t('End date ({link})', { link: linkName(link) }), [link.oldEnd, link.newEnd], formatTime),
  ],
  MergeSet: ({ node, into, merged }) => [fact(node, t('Merged into'), merged ? [null, into] : [into, null], nameOf)],
  ReviewerTableSet: tableFacts,
  SiteSet: ({ oldSite, newSite }) => [
    fact(null, t('Site'), [oldSite, newSite], (site) => `${site.title}, ${site.url}`),
  ],
  PrivateFieldsSet({ oldFields, newFields }) {
    const sides = [oldFields, newFields].map((fields) => listed(fields.map(fieldLabel)));
    return [fact(null, t('Private fields'), sides, String)];
  },
  PersonErased: ({ details }) => [{ node: details[0].node, what: t('Personal data'), before: '', after: null }],
};

/** Each fact that a link's event changed. An empty side is a fact with no more to say of it. @param {Link} link */
export function linkFacts(link) {
  const worded = WORDINGS[link.__typename]?.(link) ?? [];
  // Namesakes, or a link whose source alone changed, would read as no change.
  const saysAll = worded.length > 0 && worded.every(({ before, after }) => before !== after);
  return saysAll ? worded : link.details;
}
