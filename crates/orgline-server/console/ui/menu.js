import { h, placeNear } from './dom.js';
import { icon } from './icons.js';

/** @typedef {{ label: string, icon: import('./icons.js').IconName, run: () => unknown, danger?: boolean, shortcut?: string }} Action */

/** @param {Element} anchor @param {Action[]} actions */
export function openMenu(anchor, actions) {
  const opener = document.activeElement;
  const items = actions.map((action) =>
    h(
      'button',
      {
        role: 'menuitem',
        tabindex: -1,
        class: action.danger && 'danger',
        onclick() {
          close();
          action.run();
        },
      },
      icon(action.icon),
      h('span', 'grow', action.label),
      action.shortcut && h('kbd', { 'aria-hidden': 'true' }, action.shortcut),
    ),
  );

  /** @type {HTMLElement} */
  const menu = h(
    'div',
    {
      class: 'menu',
      role: 'menu',
      popover: 'auto',
      ontoggle: (event) => event.newState === 'closed' && menu.remove(),
      onkeydown(event) {
        const place = items.findIndex((item) => item === document.activeElement);
        const next = { ArrowDown: (place + 1) % items.length, ArrowUp: place - 1, Home: 0, End: -1 }[event.key];
        if (next !== undefined) items.at(next)?.focus();
        else if (event.key === 'Tab' || event.key === 'Escape') close();
        else return;
        event.preventDefault();
      },
    },
    items,
  );

  function close() {
    menu.remove();
    if (opener instanceof HTMLElement) opener.focus({ preventScroll: true });
  }

  document.body.append(menu);
  menu.showPopover();
  placeNear(menu, anchor);
  items[0]?.focus();
}

/** @param {string} label @param {() => Action[]} actions */
export function menuButton(label, actions) {
  /** @type {HTMLElement} */
  const element = h(
    'button',
    {
      class: 'button bare',
      title: label,
      'aria-label': label,
      'aria-haspopup': 'menu',
      onclick: () => openMenu(element, actions()),
    },
    icon('dots'),
  );
  return element;
}
