import { printView } from '../print/print.js';
import { button } from '../ui/controls.js';
import { h } from '../ui/dom.js';
import { icon } from '../ui/icons.js';
import { openMenu } from '../ui/menu.js';
import { personAvatar } from '../ui/nodes.js';
import { t } from './i18n.js';
import { language, switchLanguage, switchTheme } from './preferences.js';
import { go, href, route } from './router.js';
import { signOut, viewer } from './session.js';
import { allowedDestinations } from './views.js';

/** How many destinations fit in a phone's tab bar; the rest go in its menu. */
const TABS = 4;
const OTHER_LANGUAGE = language === 'zh' ? 'English' : '中文';

export const brand = () =>
  h('div', 'brand', h('img', { src: 'console/logo.svg', alt: '', width: 28, height: 28 }), h('span', {}, 'Orgline'));

export const preferenceButtons = () => [
  button(OTHER_LANGUAGE, switchLanguage, { icon: 'globe', look: 'quiet' }),
  button(t('Switch between light and dark'), switchTheme, { icon: 'contrast', look: 'icon' }),
];

export function sidebar() {
  const links = allowedDestinations().map((destination, index) => ({
    ...destination,
    view: Object.keys(destination.views)[0] ?? '',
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
          { label: t('Print'), icon: 'print', run: printView },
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
          h(
            'strong',
            {},
            viewer.person
              ? h(
                  'a',
                  { class: 'name', href: href('person', { at: null, from: null, plan: null }, viewer.person.id) },
                  viewer.actor,
                )
              : viewer.actor,
          ),
          h('small', {}, viewer.tenant),
        ),
        button(t('Sign out'), () => signOut(), { icon: 'exit', look: 'icon' }),
      ),
    ),
  );

  function update() {
    for (const link of links) {
      link.element.href = href(link.view);
      link.element.ariaCurrent = Object.hasOwn(link.views, route().view) ? 'page' : null;
    }
  }
  return { element, update };
}
