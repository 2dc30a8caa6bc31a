import { fill, h, placeNear, uniqueId } from '../ui/dom.js';
import { spelled } from './schema.js';
import { highlight } from './tokens.js';

/** @import { Member } from './schema.js' */

const MOST_OFFERED = 40;

/**
 * A text area over a coloured copy of its text, with a list of completions.
 * @param {string} label @param {string} storageKey where the text lasts until the tab closes @param {string} initial
 * @param {(before: string) => Member[]} [complete]
 */
export function editor(label, storageKey, initial, complete = () => []) {
  const mirror = h('pre', { 'aria-hidden': 'true' });
  const caret = h('span');
  const list = h('div', {
    class: 'results completions',
    role: 'listbox',
    id: uniqueId(),
    popover: 'manual',
    onmousedown: (event) => event.preventDefault(),
  });
  const input = h(
    'textarea',
    {
      'aria-label': label,
      'aria-controls': list.id,
      spellcheck: 'false',
      autocapitalize: 'off',
      onkeydown,
      onblur: close,
      onclick: close,
      oninput: (event) => (
        paint(),
        /** @type {InputEvent} */ (event).inputType === 'insertText' ? offer(false) : close()
      ),
    },
    sessionStorage.getItem(storageKey) ?? initial,
  );
  /** @type {Member[]} */
  let offered = [];
  let active = 0;

  const wordStart = () => input.value.slice(0, input.selectionStart).replace(/\w{1,100}$/, '').length;

  function paint() {
    sessionStorage.setItem(storageKey, input.value);
    const split = offered.length ? wordStart() : input.value.length;
    fill(mirror, highlight(input.value.slice(0, split)), caret, highlight(input.value.slice(split)), '\n');
  }

  /** @param {boolean} asked by Ctrl+Space, so also before the first letter */
  function offer(asked) {
    const word = input.value.slice(wordStart(), input.selectionStart).toLowerCase();
    const found = word || asked ? complete(input.value.slice(0, wordStart())) : [];
    /** @param {Member} member */
    const place = ({ name }) => name.toLowerCase().indexOf(word);
    offered = found
      .filter((member) => place(member) >= 0)
      .sort((a, b) => Math.sign(place(a)) - Math.sign(place(b)))
      .slice(0, MOST_OFFERED);
    // A word that is already whole needs no list, and Enter must start a new line.
    if (!offered.length || (!asked && offered.some(({ name }) => name.toLowerCase() === word))) return close();
    fill(
      list,
      offered.map((member, index) =>
        h(
          'div',
          { role: 'option', id: `${list.id}-${index}`, title: member.description, onclick: () => accept(member) },
          h('span', 'grow', member.name),
          h('small', {}, spelled(member.type)),
        ),
      ),
    );
    paint();
    list.togglePopover(true);
    placeNear(list, caret, 'start');
    activate(0);
  }

  /** @param {number} index */
  function activate(index) {
    active = (index + offered.length) % offered.length;
    [...list.children].forEach((option, place) => (option.ariaSelected = String(place === active)));
    list.children[active]?.scrollIntoView({ block: 'nearest' });
    input.setAttribute('aria-activedescendant', `${list.id}-${active}`);
  }

  function close() {
    offered = [];
    input.removeAttribute('aria-activedescendant');
    if (list.matches(':popover-open')) list.hidePopover();
  }

  /** @param {string} text */
  function type(text) {
    // The only way to insert that the browser's own undo follows.
    document.execCommand('insertText', false, text);
    close();
  }

  /** @param {Member | undefined} member */
  function accept(member) {
    input.selectionStart = wordStart();
    type(member?.name ?? '');
  }

  /** @param {KeyboardEvent} event */
  function onkeydown(event) {
    const { key } = event;
    const modified = event.ctrlKey || event.metaKey;
    if (event.isComposing) return;
    if (modified && key === ' ') offer(true);
    else if (modified || key === 'ArrowLeft' || key === 'ArrowRight') return close();
    else if (offered.length && (key === 'ArrowDown' || key === 'ArrowUp'))
      activate(active + (key === 'ArrowDown' ? 1 : -1));
    else if (offered.length && (key === 'Enter' || key === 'Tab')) accept(offered[active]);
    else if (offered.length && key === 'Escape') close();
    else if (key === 'Enter') {
      const line = input.value.slice(0, input.selectionStart).split('\n').at(-1) ?? '';
      type(`\n${/^ */.exec(line)?.[0]}${line.trimEnd().endsWith('{') ? '  ' : ''}`);
    } else return;
    event.preventDefault();
  }

  paint();
  return {
    element: h('div', 'editor', h('div', 'code', mirror, input), list),
    input,
    /** @param {string} text */
    set(text) {
      input.value = text;
      paint();
    },
  };
}
