import { h } from './dom.js';
import { icon } from './icons.js';

/** @import { Content } from './dom.js' */
/** @import { IconName } from './icons.js' */
/** @typedef {'plain' | 'primary' | 'danger' | 'quiet' | 'icon'} Look */

/** @param {string} label @param {() => unknown} run @param {{ icon?: IconName, look?: Look }} [options] */
export function button(label, run, { icon: symbol, look = 'plain' } = {}) {
  const bare = look === 'icon';
  return h(
    'button',
    {
      type: 'button',
      class: `button ${bare ? 'bare' : look}`,
      title: bare && label,
      'aria-label': label,
      onclick: () => run(),
    },
    symbol && icon(symbol),
    !bare && h('span', {}, label),
  );
}

/** @param {string} label @param {string} href @param {IconName} [symbol] */
export function linkButton(label, href, symbol) {
  return h('a', { class: 'button', href, 'aria-label': label }, symbol && icon(symbol), h('span', {}, label));
}

/** Links that switch between forms of one view. @param {string} label @param {{ label: string, href: string, current: boolean }[]} links */
export function segments(label, links) {
  return h(
    'nav',
    { class: 'segments', 'aria-label': label },
    links.map((link) => h('a', { href: link.href, 'aria-current': link.current && 'true' }, link.label)),
  );
}

/** @param {Content} text @param {string} [tone] */
export const badge = (text, tone = '') => h('span', `badge ${tone}`, text);

/** @param {Content[]} headings @param {Content[][]} rows */
export function table(headings, rows) {
  return h(
    'div',
    'table',
    h(
      'table',
      {},
      h(
        'thead',
        {},
        h(
          'tr',
          {},
          headings.map((heading) => h('th', { scope: 'col' }, heading)),
        ),
      ),
      h(
        'tbody',
        {},
        rows.map((cells) =>
          h(
            'tr',
            {},
            cells.map((cell) => h('td', {}, cell)),
          ),
        ),
      ),
    ),
  );
}

/** A titled card. @param {string} title @param {Content} body @param {Content[]} actions */
export function section(title, body, ...actions) {
  return h(
    'section',
    { class: 'card', 'aria-label': title },
    h('header', {}, h('h2', 'grow', title), ...actions),
    body,
  );
}

/** @param {string} title @param {string} lead @param {Content} actions @param {Content[]} body */
export function page(title, lead, actions, ...body) {
  return h(
    'div',
    'page',
    h(
      'header',
      'page-head',
      h('div', 'grow', h('h1', {}, title), h('p', 'muted', lead)),
      h('div', 'row wrap', actions),
    ),
    ...body,
  );
}
