// The cards that the pages of all nodes share, and the means to make more.

import { kindOf, NODE, PAGING, PERSON, readNode, upTo } from '../api/directory.js';
import { formatNumber, formatTime, t } from '../app/i18n.js';
import { href } from '../app/router.js';
import { may } from '../app/session.js';
import { accessHref } from '../audit/address.js';
import { editButton } from '../edit/actions.js';
import { grant, revoke } from '../edit/grants.js';
import { commitList } from '../time/commits.js';
import { isFuture, moment } from '../time/moment.js';
import { instantsOf, periodLabel, timelinePeriod } from '../time/period.js';
import { badge, linkButton, section, table } from '../ui/controls.js';
import { h } from '../ui/dom.js';
import { chips, nodeLink } from '../ui/nodes.js';
import { pagedRegion, region } from '../ui/region.js';
import { nothing } from '../ui/states.js';
import { untilBadge } from '../ui/until.js';

/** @import { Address } from '../api/directory.js' */
/** @import { Listed, Page, Ref, Resource } from '../api/types.js' */
/** @import { Content } from '../ui/dom.js' */

/** @typedef {{ namespace: string, resource: string, until: string | null }} Grant */

/** @param {Ref} node @returns {Address} */
const addressFor = (node) => ({ kind: kindOf(node), id: node.id });

/** A live part of a node's page. @template T @param {Ref} node @param {string} fields @param {(data: T) => Content} render */
export function part(node, fields, render) {
  return region(
    () => readNode(addressFor(node), fields),
    (data) => data && render(data),
  ).element;
}

/**
 * A live list of one of a node's connections.
 * @param {Ref} node @param {(paging: string) => string} connection @param {string} fields
 * @param {(item: Listed, owner: any) => Content} row @param {string} none what to say when it is empty
 * @param {string} [beside] fields of the node itself, which `row` is given as `owner`
 */
export function listPart(node, connection, fields, row, none, beside = '') {
  const selection = `${beside} page: ${connection('first: $first, after: $after')} { ${PAGING} nodes { ${fields} } }`;
  /** @param {number} count */
  async function load(count) {
    let owner = {};
    /** @type {Page<Listed>} */
    const items = await upTo(count, async (paging) => {
      const { page, ...rest } = (await readNode(addressFor(node), selection, paging)) ?? {};
      owner = rest;
      return page;
    });
    return { ...items, owner };
  }
  return pagedRegion(
    load,
    ({ nodes, owner }) =>
      nodes.length
        ? h(
            'ul',
            'list',
            nodes.map((item) => row(item, owner)),
          )
        : nothing(none),
    10,
  );
}

const DETAILS = {
  Unit: `code number phone contact owner { ${PERSON} } headcount: memberCount(deep: true)`,
  Person: `login email mobile phone location tags licensedServices standInUntil standIn { ${PERSON} }`,
  Group: 'service headcount: memberCount(deep: true)',
};

/** @param {Record<string, any>} node */
function facts(node) {
  /** @type {[string, Content][]} */
  const known = [
    [t('Headcount'), node.headcount !== undefined && formatNumber(node.headcount)],
    [t('ID'), h('code', {}, node.id)],
    [t('Login'), node.login && h('code', {}, node.login)],
    [t('Code'), node.code],
    [t('Number'), node.number],
    [t('E-mail'), node.email],
    [t('Mobile'), node.mobile],
    [t('Phone'), node.phone],
    [t('Location'), node.location],
    [t('Contact'), node.contact],
    [t('Owner'), node.owner && nodeLink(node.owner)],
    [t('Stand-in'), node.standIn && [nodeLink(node.standIn), ' ', untilBadge(node.standInUntil)]],
    [t('Service'), node.service],
    [t('Licences'), node.licensedServices?.join(', ')],
    [t('Tags'), node.tags?.join(', ')],
    [t('External ID'), node.externalId],
    ...Object.entries(node.attributes).map(
      ([name, value]) =>
        /** @type {[string, string]} */ ([name, typeof value === 'string' ? value : JSON.stringify(value)]),
    ),
    [t('Created'), formatTime(node.createdAt)],
    [t('Updated'), formatTime(node.updatedAt)],
  ];
  return h(
    'dl',
    'facts',
    known.filter(([, value]) => value).map(([name, value]) => [h('dt', {}, name), h('dd', {}, value)]),
  );
}

/** @param {Ref} node */
export function detailsSection(node) {
  return section(
    t('Details'),
    part(node, `id externalId attributes createdAt updatedAt ${DETAILS[node.__typename]}`, facts),
  );
}

/** @param {Resource} resource */
const auditLink = ({ namespace, code }) =>
  h('div', 'small', h('a', { href: accessHref(namespace, code) }, t('Who has had this?')));

/** @param {Ref} node */
export function resourcesSection(node) {
  /** @param {Resource} resource @param {Grant[]} grants the node's own */
  function row(resource, grants) {
    const { namespace, code, actions, via = [] } = resource;
    const own = grants.find((grant) => grant.namespace === namespace && grant.resource === code);
    return [
      h('div', {}, h('span', 'muted', `${namespace} / `), h('code', {}, code), may('AUDIT') && auditLink(resource)),
      h(
        'div',
        'chips',
        actions.map((action) => badge(action)),
      ),
      h(
        'div',
        'row spread',
        chips(via),
        untilBadge(own?.until),
        own &&
          editButton(t('Remove {name}', { name: code }), () => revoke(node, resource), {
            scope: 'POLICY',
            on: node,
            icon: 'close',
            look: 'icon',
          }),
      ),
    ];
  }
  const list = part(
    node,
    `resources { namespace code actions via { ${NODE} } } grants { namespace resource until }`,
    (/** @type {{ resources: Resource[], grants: Grant[] }} */ { resources, grants }) =>
      resources.length
        ? table(
            [t('Resource'), t('Actions'), t('Granted to')],
            resources.map((resource) => row(resource, grants)),
          )
        : nothing(t('Nothing is granted here, directly or by inheritance.')),
  );
  return section(
    t('Resources'),
    list,
    editButton(t('Grant'), () => grant(node), { scope: 'POLICY', on: node }),
  );
}

/** A node's history in the timeline's period, and all of it while that shows one moment. @param {Address} node */
export function historySection(node) {
  const hasPeriod = () => moment.from !== null && !isFuture(moment.from);
  function chosen() {
    const period = hasPeriod() ? timelinePeriod() : null;
    return { node, period, ...(period && instantsOf(period)) };
  }
  function link() {
    const target = href('history', { node: `${node.kind}:${node.id}`, ...(!hasPeriod() && { from: null, at: null }) });
    const element = linkButton(t('Filter by date and kind'), target, 'search');
    element.classList.add('quiet');
    return element;
  }
  const list = commitList(chosen, { count: 5, heading: ({ period }) => period && nothing(periodLabel(period)) });
  // A region, so that the link follows the timeline.
  return section(t('History'), list.element, region(async () => null, link).element);
}
