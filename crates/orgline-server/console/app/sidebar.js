import { button } from '../ui/controls.js';
import { h } from '../ui/dom.js';
import { icon } from '../ui/icons.js';
import { openMenu } from '../ui/menu.js';
import { personAvatar } from '../ui/nodes.js';
import { t } from './i18n.js';
import { language, switchLanguage, switchTheme } from './preferences.js';
import { go, href, route } from './router.js';
import { may, signOut, viewer } from './session.js';

/** @import { IconName } from '../ui/icons.js' */
/** @typedef {{ views: string[], label: string, icon: IconName }} Destination */

/** How many destinations fit in a phone's tab bar; the rest go in its menu. */
const TABS = 4;
const OTHER_LANGUAGE = language === 'zh' ? 'English' : '中文';

export const brand = () =>
  h('div', 'brand', h('img', { src: 'console/logo.svg', alt: '', width: 28, height: 28 }), h('span', {}, 'Orgline'));

export const preferenceButtons = () => [
  button(OTHER_LANGUAGE, switchLanguage, { icon: 'globe', look: 'quiet' }),
  button(t('Switch between light and dark'), switchTheme, { icon: 'contrast', look: 'icon' }),
];

/** @returns {Destination[]} */
function destinations() {
  /** @type {Destination[]} */
  const all = [
    { views: ['chart', 'unit'], label: t('Chart'), icon: 'chart' },
    { views: ['outline'], label: t('Outline'), icon: 'outline' },
    { views: ['people', 'person'], label: t('People'), icon: 'people' },
    { views: ['groups', 'group'], label: t('Groups'), icon: 'group' },
    { views: ['reviewers'], label: t('Reviewers'), icon: 'review' },
    { views: ['history', 'changes'], label: t('History'), icon: 'history' },
    { views: ['transfer'], label: may('WRITE') ? t('Import and export') : t('Export'), icon: 'transfer' },
    { views: ['explorer'], label: t('API explorer'), icon: 'code' },
  ];
  return all.filter(({ views }) => views[0] !== 'history' || may('AUDIT'));
}

export function sidebar() {
  const links = destinations().map((destination, index) => ({
    ...destination,
    view: destination.views[0] ?? '',
    element: h(
      'a',
      { class: index < TABS ? 'tab' : 'extra', title: destination.label },
      icon(destination.icon),
      h('span', {}, destination.label),
    ),
  }));
  /** @type {HTMLElement} */
  const more = h(
    'button',
    {
      class: 'more',
      'aria-haspopup': 'menu',
      onclick: () =>
        openMenu(more, [
          ...links.slice(TABS).map((link) => ({ ...link, run: () => go(href(link.view)) })),
          { label: OTHER_LANGUAGE, icon: 'globe', run: switchLanguage },
          { label: t('Switch between light and dark'), icon: 'contrast', run: switchTheme },
          { label: t('Sign out'), icon: 'exit', run: () => signOut() },
        ]),
    },
    icon('dots'),
    h('span', {}, t('More')),
  );

  const element = h(
    'aside',
    'sidebar',
    brand(),
    h(
      'nav',
      { 'aria-label': t('Views') },
      links.map((link) => link.element),
      more,
    ),
    h(
      'footer',
      {},
      h('div', 'row spread', preferenceButtons()),
      h(
        'div',
        'account',
        personAvatar(viewer.actor),
        h(
          'div',
          { class: 'lines grow', title: viewer.scopes.join(', ') },
          h('strong', {}, viewer.actor),
          h('small', {}, viewer.tenant),
        ),
        button(t('Sign out'), () => signOut(), { icon: 'exit', look: 'icon' }),
      ),
    ),
  );

  function update() {
    for (const link of links) {
      link.element.href = href(link.view);
      link.element.ariaCurrent = link.views.includes(route().view) ? 'page' : null;
    }
  }
  return { element, update };
}
