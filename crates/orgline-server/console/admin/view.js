import { t } from '../app/i18n.js';
import { go, href, hrefWith, param } from '../app/router.js';
import { viewer } from '../app/session.js';
import { page, segments } from '../ui/controls.js';
import { h } from '../ui/dom.js';
import { erasurePart } from './erasure.js';
import { privateFieldsPart } from './private-fields.js';
import { sourcesPart } from './sources.js';
import { tokensPart } from './tokens.js';

/** @import { Content } from '../ui/dom.js' */
/** @import { View } from '../app/views.js' */
/** @typedef {{ lead: string, actions?: Content, body: Content }} Part */

/** @type {Record<string, { title: string, open: () => Part }>} */
const PARTS = {
  tokens: { title: t('Tokens'), open: tokensPart },
  'private-fields': { title: t('Private fields'), open: privateFieldsPart },
  sources: { title: t('Sources'), open: sourcesPart },
  erasure: { title: t('Erasure'), open: erasurePart },
};

/** @param {string} current */
function switcher(current) {
  const offered = Object.entries(PARTS).filter(([name]) => name !== 'sources' || viewer.operator);
  const links = offered.map(([name, { title }]) => ({ label: title, href: href(name), current: name === current }));
  return h('div', {}, segments(t('Administration'), links));
}

/** These pages act on the present, and their search boxes would otherwise find the people and units of another day. */
function leaveThePast() {
  if (param('at') ?? param('from')) go(hrefWith({ at: null, from: null }), 'replace');
}

/** @type {Record<string, () => View>} */
export const adminViews = Object.fromEntries(
  Object.entries(PARTS).map(([name, { title, open }]) => [
    name,
    () => {
      const { lead, actions, body } = open();
      const element = page(title, lead, actions, body);
      element.prepend(switcher(name));
      return { title, element, timeless: true, update: leaveThePast };
    },
  ]),
);
