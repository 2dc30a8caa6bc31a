import { LISTED_GROUP, LISTED_PERSON, LISTED_UNIT, readNode, UNIT } from '../api/directory.js';
import { lastKnown } from '../api/past.js';
import { t } from '../app/i18n.js';
import { isInside } from '../app/rights.js';
import { href } from '../app/router.js';
import { may } from '../app/session.js';
import { actionButtons } from '../edit/actions.js';
import { moment } from '../time/moment.js';
import { badge, linkButton } from '../ui/controls.js';
import { fill, h } from '../ui/dom.js';
import { avatar, contextOf, kindLabel, nameOf, trail } from '../ui/nodes.js';
import { region } from '../ui/region.js';
import { empty } from '../ui/states.js';
import { groupSections } from './group.js';
import { personSections } from './person.js';
import { detailsSection, historySection, resourcesSection } from './sections.js';
import { tenuresSection } from './tenures.js';
import { unitSections } from './unit.js';

/** @import { Address } from '../api/directory.js' */
/** @import { Listed, Ref } from '../api/types.js' */
/** @typedef {Listed & { ancestors?: Ref[], description?: string | null, external?: boolean }} Headline */

const KINDS = {
  unit: { fields: `${LISTED_UNIT} description ancestors { ${UNIT} }`, sections: unitSections },
  person: { fields: `${LISTED_PERSON} external`, sections: personSections },
  group: { fields: `${LISTED_GROUP} description`, sections: groupSections },
};

/** @param {Headline} node */
function headline(node) {
  const isPerson = node.__typename === 'Person';
  const path = node.ancestors ?? (node.unit ? [node.unit] : []);
  const lead = isPerson ? contextOf(node) : node.description;
  return h(
    'header',
    'page-head',
    h(
      'div',
      'identity large grow',
      avatar(node),
      h(
        'div',
        'grow',
        path.length > 0 && trail(path),
        h(
          'div',
          'row wrap',
          h('h1', {}, nameOf(node)),
          !isPerson && badge(kindLabel(node)),
          node.external && badge(t('External')),
          node.disabled && badge(t('Disabled'), 'removed'),
        ),
        lead && h('p', 'muted', lead),
      ),
    ),
    h(
      'div',
      'row wrap',
      node.__typename !== 'Group' &&
        linkButton(
          t('Show in the chart'),
          href('chart', { by: isPerson ? 'people' : null, select: node.key }),
          'chart',
        ),
      actionButtons(node),
    ),
  );
}

/** @param {Address} address @param {Ref | null} known the node as it is or was at another moment */
function missing({ id }, known) {
  const advice =
    moment.at || known
      ? t('It does not exist at this moment. Move the timeline to when it did.')
      : t('It may have been removed. Search for its name, or start from the chart.');
  const title = known ? `${nameOf(known)} (${id})` : t('Nothing has the ID “{id}”', { id });
  return empty(known ? 'history' : 'search', title, advice, linkButton(t('Open the chart'), href('chart'), 'chart'));
}

/** The page of a unit, a person or a group. @param {Address} address @returns {import('../app/views.js').View} */
export function nodeView(address) {
  const { fields, sections } = KINDS[address.kind];
  const body = h('div', 'layout');
  // Also for a node that is gone by the end of the period.
  const tenures = may('AUDIT') && address.kind !== 'person' && tenuresSection(address);
  /** The sections' buttons act on the node as it was last read. @type {Headline | null} */
  let current = null;
  /** The sections are built again when it comes or goes, and when it enters or leaves the writer's reach. */
  let builtFor = '';

  async function load() {
    /** @type {Headline | null} */
    const node = await readNode(address, fields);
    // An audit or a history also leads to those who are gone.
    return { node, known: !node && may('AUDIT') && !moment.plan ? await lastKnown(address) : null };
  }

  /** @param {Awaited<ReturnType<typeof load>>} answer */
  function render({ node, known }) {
    current = node ? Object.assign(current ?? node, node) : null;
    if (node && body.isConnected) document.title = `${nameOf(node)} · Orgline`;
    const standing = JSON.stringify(node && isInside(node));
    if (builtFor !== standing) {
      // A plan has no history.
      const history = may('AUDIT') && !moment.plan && historySection(address);
      const { main, side } = current ? sections(current) : { main: [], side: [] };
      fill(
        body,
        h('div', 'stack', main, current && resourcesSection(current), history),
        current && h('div', 'stack', detailsSection(current), side),
      );
    }
    builtFor = standing;
    return node ? headline(node) : missing(address, known);
  }

  return {
    title: address.id,
    shows: tenures ? 'period and moment' : 'moment',
    element: h('div', 'page', region(load, render).element, tenures, body),
  };
}
