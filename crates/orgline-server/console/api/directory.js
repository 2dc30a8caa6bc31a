import { t } from '../app/i18n.js';
import { moment } from '../time/moment.js';
import { ApiError, select } from './client.js';

/** @import { Arguments } from './client.js' */
/** @import { Point } from '../time/moment.js' */
/** @import { Page, Ref } from './types.js' */

const IDENTITY = '__typename id key name';
export const UNIT = `${IDENTITY} unitKind: kind translations { locale name }`;
export const PERSON = IDENTITY;
export const GROUP = `${IDENTITY} groupKind: kind`;
export const NODE = `... on Unit { ${UNIT} } ... on Person { ${PERSON} } ... on Group { ${GROUP} }`;

export const MEMBERSHIPS = `memberships { jobTitle primary chief until unit { ${UNIT} } }`;
export const LISTED_UNIT = `${UNIT} disabled parent { ${UNIT} }`;
export const LISTED_PERSON = `${PERSON} disabled email location ${MEMBERSHIPS}`;
export const LISTED_GROUP = `${GROUP} unit { ${UNIT} }`;
export const LISTED = `... on Unit { ${LISTED_UNIT} } ... on Person { ${LISTED_PERSON} } ... on Group { ${LISTED_GROUP} }`;
export const TABLE = `id name rules { step covers { ${NODE} } reviewers { person { ${PERSON} } group { ${GROUP} } superior manager chief } }`;
/** For `search`: more than names and ids. */
export const WIDELY = 'also: [JOB_TITLE, LOCATION, TAGS, PATH]';
export const PAGING = 'totalCount pageInfo { hasNextPage endCursor }';

/** The most that the API gives in one page. */
export const LONGEST_PAGE = 10_000;
const ALIASES_PER_REQUEST = 100;

/** Some fields of a plan. @param {string} id @param {string} fields @param {Arguments} [args] */
export async function readPlan(id, fields, args = {}) {
  const { plan } = await select(`plan(id: $plan) { ${fields} }`, { ...args, plan: ['ID!', id] });
  if (!plan) throw new ApiError(t('This plan has been removed, or your token may not see it.'), 'NOT_FOUND');
  return plan;
}

/**
 * Reads the directory: by default the one on show, and with null the present.
 * @param {string} selection @param {Arguments} [args] @param {Point | null} [point]
 */
export async function read(selection, args = {}, point) {
  if (point === undefined && moment.plan)
    return (await readPlan(moment.plan, `directory { ${selection} }`, args)).directory;
  const at = point === undefined ? moment.at : point;
  if (!at) return select(selection, args);
  const { asOf } = await (at.effective
    ? select(`asOf(effective: $effective) { ${selection} }`, { ...args, effective: ['DateTime', at.effective] })
    : select(`asOf(revision: $revision) { ${selection} }`, { ...args, revision: ['Revision', at.revision] }));
  return asOf;
}

/** Whether a difference is on show: between the timeline's two points, or between the present and the open plan. */
export const isComparing = () => Boolean(moment.from ?? moment.plan);

/** Some fields of that difference. @param {string} fields */
export async function readDifference(fields) {
  const { from, at, plan } = moment;
  if (plan) return (await readPlan(plan, `diff { ${fields} }`)).diff;
  /** @param {Point | null} point @returns {Arguments[string]} */
  const instantOf = (point) => ['DateTime!', point ? (point.time ?? new Date(0)) : new Date()];
  const { diff } = await (from?.effective || at?.effective
    ? select(`diff: effectiveDiff(from: $from, to: $to) { ${fields} }`, { from: instantOf(from), to: instantOf(at) })
    : select(`diff(from: $from, to: $to) { ${fields} }`, {
        from: ['Revision!', from?.revision],
        to: ['Revision', at?.revision],
      }));
  return diff;
}

/**
 * Asks one root field per item, many to a request.
 * @template T
 * @param {T[]} items
 * @param {(item: T, variable: (type: string, value: unknown) => string) => string} field
 * @param {Point | null} [point] as for `read`
 * @returns {Promise<any[]>} the answers, in the items' order
 */
export async function readEach(items, field, point) {
  const answers = [];
  for (let start = 0; start < items.length; start += ALIASES_PER_REQUEST) {
    /** @type {Arguments} */
    const args = {};
    /** @param {string} type @param {unknown} value */
    const variable = (type, value) => {
      const name = `v${Object.keys(args).length}`;
      args[name] = [type, value];
      return `$${name}`;
    };
    const fields = items
      .slice(start, start + ALIASES_PER_REQUEST)
      .map((item, index) => `a${index}: ${field(item, variable)}`);
    const data = await read(fields.join(' '), args, point);
    answers.push(...fields.map((_, index) => data[`a${index}`]));
  }
  return answers;
}

/**
 * The first `count` items of a connection, over as many pages as that takes.
 * @template T
 * @param {number} count
 * @param {(paging: Arguments) => Promise<Page<T> | null | undefined>} fetchPage is given `$first` and `$after`
 * @returns {Promise<Page<T>>}
 */
export async function upTo(count, fetchPage) {
  /** @type {T[]} */
  let nodes = [];
  /** @type {string | null} */
  let after = null;
  for (;;) {
    const page = await fetchPage({
      first: ['Int!', Math.min(count - nodes.length, LONGEST_PAGE)],
      after: ['String', after],
    });
    nodes = nodes.concat(page?.nodes ?? []);
    if (!page?.pageInfo?.hasNextPage || nodes.length >= count) return { nodes, totalCount: page?.totalCount ?? 0 };
    after = page.pageInfo.endCursor;
  }
}

/** @typedef {'unit' | 'person' | 'group'} Kind */
/** @typedef {{ kind: Kind, id: string }} Address */

/** @param {Ref} node */
export const kindOf = (node) => /** @type {Kind} */ (node.__typename.toLowerCase());

/** @param {{ id: string }[]} nodes */
export const idsOf = (nodes) => nodes.map(({ id }) => id);

/** The node as a `NodeRef` input. @param {Ref} node */
export const nodeRef = (node) => ({ [kindOf(node)]: node.id });

/** @param {string | null} key such as `unit:sales` @returns {Address | null} */
export function addressOf(key) {
  const match = /^(unit|person|group):(.+)$/s.exec(key ?? '');
  return match && { kind: /** @type {Kind} */ (match[1]), id: match[2] ?? '' };
}

/** Some fields of one node, or null when it does not exist. @param {Address} node @param {string} fields @param {Arguments} [args] */
export async function readNode({ kind, id }, fields, args) {
  const { node } = await read(`node: ${kind}(id: $id) { ${fields} }`, { ...args, id: ['ID!', id] });
  return node;
}

/** The latest fields of a node for a form, with the revision to pass as `unchangedSince`. @param {Ref} node @param {string} fields */
export async function readForEdit(node, fields) {
  const answer = await read(`revision privateFields current: ${kindOf(node)}(id: $id) { ${fields} }`, {
    id: ['ID!', node.id],
  });
  if (!answer.current) throw new ApiError(t('{name} has been removed.', { name: node.name }), 'NOT_FOUND');
  return answer;
}
