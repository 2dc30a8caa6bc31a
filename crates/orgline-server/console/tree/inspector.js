import { LISTED_PERSON, LISTED_UNIT, PERSON, readNode, UNIT } from '../api/directory.js';
import { formatNumber, t } from '../app/i18n.js';
import { mayMove } from '../app/rights.js';
import { href, route } from '../app/router.js';
import { actionButtons } from '../edit/actions.js';
import { shift } from '../edit/reorder.js';
import { moment } from '../time/moment.js';
import { badge, button, linkButton } from '../ui/controls.js';
import { h } from '../ui/dom.js';
import { avatar, chips, contextOf, kindLabel, nameOf, nodeHref, nodeRow, trail } from '../ui/nodes.js';
import { region } from '../ui/region.js';
import { nothing } from '../ui/states.js';
import { attempt } from '../ui/toast.js';

/** @import { Address } from '../api/directory.js' */
/** @import { Listed, Page } from '../api/types.js' */
/** @typedef {Listed & { above: Listed[], everyone: { totalCount: number }, people: Page<Listed>, chiefs?: Listed[] }} Summary */

const PEOPLE = `first: 12) { totalCount nodes { ${LISTED_PERSON} } }`;
const FIELDS = {
  unit: `${LISTED_UNIT} above: ancestors { ${UNIT} } chiefs { ${LISTED_PERSON} } everyone: members(deep: true, first: 1) { totalCount } people: members(${PEOPLE}`,
  person: `${LISTED_PERSON} above: reportingLine { ${PERSON} disabled } everyone: subordinates(deep: true, first: 1) { totalCount } people: reports(${PEOPLE}`,
};

/** What dragging beside a sibling does, for a finger or a keyboard. @param {Listed} node */
const orderButtons = (node) =>
  mayMove(node) && [
    button(t('Earlier in the order'), () => attempt(() => shift(node, -1)), { icon: 'up', look: 'icon' }),
    button(t('Later in the order'), () => attempt(() => shift(node, 1)), { icon: 'down', look: 'icon' }),
  ];

/** @param {Summary} node */
function summary(node) {
  const isUnit = node.__typename === 'Unit';
  const { people, everyone } = node;
  const chiefs = node.chiefs?.filter(({ disabled }) => !disabled) ?? [];
  const above = isUnit ? node.above : node.above.filter(({ disabled }) => !disabled).reverse();
  /** @param {Listed} person */
  const job = (person) =>
    isUnit ? (person.memberships?.find(({ unit }) => unit.id === node.id)?.jobTitle ?? '') : contextOf(person);
  const others = people.nodes.filter(({ id }) => !chiefs.some((chief) => chief.id === id));
  /** @param {number} count @param {string} label */
  const figure = (count, label) => h('div', {}, h('strong', {}, formatNumber(count)), h('small', {}, label));
  return [
    h(
      'header',
      'identity large',
      avatar(node),
      h('div', 'lines', h('h2', {}, nameOf(node)), h('small', {}, isUnit ? kindLabel(node) : contextOf(node))),
    ),
    above.length > 0 && trail(above),
    h(
      'div',
      'row wrap',
      linkButton(t('Open'), nodeHref(node), 'open'),
      actionButtons(node),
      above.length > 0 && orderButtons(node),
    ),
    h(
      'div',
      'details',
      h(
        'div',
        'figures',
        figure(everyone.totalCount, isUnit ? t('Headcount') : t('All reports')),
        figure(people.totalCount, isUnit ? t('Direct members') : t('Direct reports')),
      ),
      !isUnit && chips(node.memberships?.map(({ unit }) => unit) ?? []),
      h(
        'ul',
        'list',
        chiefs.map((chief) => nodeRow(chief, job(chief), badge(t('Chief'), 'accent'))),
        others.map((person) => nodeRow(person, job(person))),
      ),
      people.totalCount > people.nodes.length &&
        h('a', { href: nodeHref(node) }, t('See all {n}', { n: people.totalCount })),
      isUnit && moment.from && h('a', { href: nodeHref(node) }, t('Members during the period')),
      h('a', { href: href(route().view, { by: isUnit ? null : 'people', root: node.id }) }, t('Show only this branch')),
    ),
  ];
}

/** The panel beside a tree, for its selected node. @param {Address} address @param {() => void} close */
export function inspector(address, close) {
  const content = region(
    () => readNode(address, address.kind === 'unit' ? FIELDS.unit : FIELDS.person),
    (/** @type {Summary | null} */ node) =>
      node ? summary(node) : nothing(t('It does not exist at this moment. Move the timeline to when it did.')),
  );
  return h(
    'aside',
    { class: 'inspector', 'aria-label': t('Details') },
    button(t('Close'), close, { icon: 'close', look: 'icon' }),
    content.element,
  );
}
