import { LISTED, read, WIDELY } from '../api/directory.js';
import { t } from '../app/i18n.js';
import { isInside } from '../app/rights.js';
import { viewer } from '../app/session.js';
import { badge } from './controls.js';
import { fill, h, placeNear, uniqueId } from './dom.js';
import { icon } from './icons.js';
import { coalesce } from './live.js';
import { avatar, contextOf, kindLabel, nameOf } from './nodes.js';
import { removedFinder } from './removed-finder.js';
import { explain } from './states.js';

/** @import { Listed, NodeType, Ref } from '../api/types.js' */

const SHOWN = 10;
/** How many matches are looked through for those inside a writer's units. */
const SIFTED = 200;
const SEARCH = `search(text: $text, types: $types, ${WIDELY}, includeDisabled: true, first: $first) { totalCount nodes { ${LISTED} } }`;

/**
 * @typedef {object} Narrowing
 * @property {Ref} [except]
 * @property {boolean} [inside] offers a writer within some units only what lies there
 * @property {boolean} [withRemoved] lists removed nodes of those types after those of today
 */

/**
 * A combobox that searches the directory at each keystroke.
 * @param {{ label: string, placeholder?: string, types?: NodeType[], pick: (node: Listed) => void } & Narrowing} options
 */
export function searchBox({ label, placeholder = label, types, except, inside, pick, withRemoved }) {
  const removed = withRemoved && types ? removedFinder(types) : undefined;
  const sifts = Boolean(inside && viewer.within);
  const list = h('div', {
    class: 'results',
    role: 'listbox',
    id: uniqueId(),
    'aria-label': label,
    popover: 'manual',
    onmousedown: (event) => event.preventDefault(),
  });
  /** @type {Listed[]} */
  let found = [];
  let active = 0;

  const search = coalesce(async () => {
    const text = field.value.trim();
    if (!text) return close();
    found = [];
    try {
      const { search: page } = await read(
        SEARCH,
        { text: ['String!', text], types: ['[NodeType!]', types], first: ['Int!', sifts ? SIFTED : SHOWN] },
        removed && null,
      );
      /** @type {Listed[]} */
      const offered = sifts ? page.nodes.filter(isInside) : page.nodes;
      const outside = page.nodes.length - offered.length;
      found = offered.slice(0, SHOWN).filter((node) => node.key !== except?.key);
      if (removed) found = found.concat(await removed.find(text));
      fill(
        list,
        found.map(option),
        outside > 0 && h('p', 'nothing', t('Matches outside your units are left out.')),
        !found.length &&
          !outside &&
          h(
            'p',
            'nothing',
            t('Nothing matches. Try part of a name, its pinyin, a job title, a place or a unit above.'),
          ),
        page.totalCount - outside > SHOWN &&
          h('p', 'nothing', t('{n} matches. Type more to narrow them.', { n: page.totalCount - outside })),
      );
    } catch (error) {
      fill(list, h('p', 'nothing', explain(error)));
    }
    if (document.activeElement === field) open();
  });

  /** @type {HTMLInputElement} */
  const field = h('input', {
    role: 'combobox',
    'aria-label': label,
    'aria-controls': list.id,
    'aria-expanded': 'false',
    'aria-autocomplete': 'list',
    placeholder,
    autocomplete: 'off',
    spellcheck: 'false',
    oninput: search,
    onfocus: search,
    onblur: () => (close(), removed?.forget()),
    onkeydown,
  });

  /** @param {Listed} node @param {number} index */
  function option(node, index) {
    return h(
      'div',
      { role: 'option', id: `${list.id}-${index}`, onclick: () => choose(node), onpointermove: () => activate(index) },
      avatar(node),
      h(
        'div',
        'lines grow',
        h('strong', {}, nameOf(node)),
        h('small', {}, [contextOf(node), node.location].filter(Boolean).join(' · ')),
      ),
      node.removed && badge(t('No longer exists'), 'removed'),
      node.disabled ? badge(t('Disabled')) : h('small', {}, kindLabel(node)),
    );
  }

  function open() {
    list.togglePopover(true);
    list.style.width = `${Math.max(field.offsetWidth, Math.min(340, innerWidth - 16))}px`;
    placeNear(list, field, 'start');
    field.ariaExpanded = 'true';
    activate(0);
  }

  function close() {
    found = [];
    if (list.matches(':popover-open')) list.hidePopover();
    field.ariaExpanded = 'false';
    field.removeAttribute('aria-activedescendant');
  }

  /** @param {number} index */
  function activate(index) {
    active = index;
    list.querySelectorAll('[role=option]').forEach((element, place) => {
      element.ariaSelected = String(place === index);
      if (place !== index) return;
      field.setAttribute('aria-activedescendant', element.id);
      element.scrollIntoView({ block: 'nearest' });
    });
  }

  /** @param {Listed | undefined} node */
  function choose(node) {
    if (!node) return;
    field.value = '';
    close();
    pick(node);
  }

  /** @param {KeyboardEvent} event */
  function onkeydown(event) {
    // While an input method composes Chinese, the arrows and Enter are its own.
    if (event.isComposing || !field.value) return;
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step && found.length) activate((active + step + found.length) % found.length);
    else if (event.key === 'Enter' && found.length) choose(found[active]);
    else if (event.key === 'Enter') search().then(() => choose(found[0]));
    else if (event.key === 'Escape') {
      field.value = '';
      close();
    } else return;
    event.preventDefault();
  }

  return { element: h('div', 'search-box', icon('search'), field, list), field };
}
