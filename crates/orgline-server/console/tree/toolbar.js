import { isComparing, readDifference } from '../api/directory.js';
import { t } from '../app/i18n.js';
import { href, hrefWith, param } from '../app/router.js';
import { may } from '../app/session.js';
import { editButton } from '../edit/actions.js';
import { addUnit } from '../edit/units.js';
import { DIFF_COUNTS, tally } from '../time/diff.js';
import { followsEffectiveDates, moment } from '../time/moment.js';
import { button, linkButton, segments } from '../ui/controls.js';
import { h } from '../ui/dom.js';
import { region } from '../ui/region.js';
import { empty } from '../ui/states.js';

/** @import { Source } from './sources.js' */

/** @param {'chart' | 'outline'} form @param {Source} source @param {{ expandAll: () => unknown, collapseAll: () => void }} branches @param {HTMLElement | false} picture its button */
export function toolbar(form, source, { expandAll, collapseAll }, picture) {
  const byUnits = source.kind === 'unit';
  // A region, so that its links follow the timeline.
  const links = region(
    async () => null,
    () => [
      segments(t('Arrange by'), [
        { label: t('Units'), href: href(form), current: byUnits },
        { label: t('Reporting lines'), href: href(form, { by: 'people' }), current: !byUnits },
      ]),
      param('root') !== null && linkButton(t('Show everything'), hrefWith({ root: null }), 'up'),
    ],
  );
  return h(
    'header',
    'toolbar',
    h('h1', {}, form === 'chart' ? t('Chart') : t('Outline')),
    links.element,
    h('span', 'grow'),
    button(t('Expand all'), expandAll, { icon: 'expand', look: 'icon' }),
    button(t('Collapse all'), collapseAll, { icon: 'collapse', look: 'icon' }),
    picture,
    byUnits && editButton(t('New unit'), () => addUnit(null), { look: 'primary' }),
  );
}

/** While a difference is on show: the key to the colours, with counts. */
export function legend() {
  const { element } = region(
    async () => isComparing() && readDifference(DIFF_COUNTS),
    (diff) =>
      diff && [
        tally(diff),
        h('a', { href: moment.plan ? href('plan', {}, moment.plan) : href('changes') }, t('See what changed')),
      ],
  );
  element.classList.add('legend');
  return element;
}

/** @param {Source} source */
export function emptyTree(source) {
  if (moment.at) {
    const advice = followsEffectiveDates()
      ? t('Move the timeline forward.')
      : t('Move the timeline forward. To see changes that were dated back, turn on “Effective dates”.');
    return empty('history', t('Nothing here at this moment'), advice);
  }
  if (param('root') !== null)
    return empty('alert', t('This branch does not exist'), t('It may have been removed. Choose “Show everything”.'));
  if (source.kind === 'person') {
    return empty(
      'people',
      t('Nothing here yet'),
      t('Add people one at a time, or import a spreadsheet of them.'),
      linkButton(t('People'), href('people'), 'people'),
    );
  }
  if (!may('WRITE'))
    return empty('chart', t('No organisation yet'), t('It will appear here as soon as someone adds it.'));
  return empty(
    'chart',
    t('No organisation yet'),
    t('Import the spreadsheet that you already have, or start from the first unit.'),
    linkButton(t('Import a file'), href('transfer'), 'upload'),
    editButton(t('Start an organisation'), () => addUnit(null), { look: 'primary' }),
  );
}
