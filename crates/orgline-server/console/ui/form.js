import { t } from '../app/i18n.js';
import { button } from './controls.js';
import { fill, h } from './dom.js';
import { avatar, nameOf } from './nodes.js';
import { searchBox } from './search-box.js';
import { explain, notice } from './states.js';

/** @import { Content, Props } from './dom.js' */
/** @import { NodeType, Ref } from '../api/types.js' */

/**
 * @template T
 * @typedef {{ element: HTMLElement, value: () => T }} Field
 */

const TYPING_PAUSE_MS = 250;

/** @param {string} label @param {HTMLElement} control */
const labelled = (label, control) => h('label', 'field', h('span', {}, label), control);

/** Blank gives null. @param {string} label @param {string | null} [initial] @param {Props} [props] @returns {Field<string | null>} */
export function textField(label, initial = '', props = {}) {
  const input = h('input', { autocomplete: 'off', pattern: props.required && '.*\\S.*', ...props, value: initial });
  return { element: labelled(label, input), value: () => input.value.trim() || null };
}

/** @param {string} label @param {string | null} [initial] @returns {Field<string | null>} */
export function textArea(label, initial = '') {
  const input = h('textarea', { rows: 2 }, initial);
  return { element: labelled(label, input), value: () => input.value.trim() || null };
}

/** @param {string} label @param {boolean} initial @returns {Field<boolean>} */
export function checkbox(label, initial) {
  const input = h('input', { type: 'checkbox', checked: initial });
  return { element: h('label', 'check', input, label), value: () => input.checked };
}

/** @param {string} label @param {Record<string, string>} options labels by value @param {string} [initial] @returns {Field<string>} */
export function choice(label, options, initial) {
  const input = h(
    'select',
    { 'aria-label': label },
    Object.entries(options).map(([value, text]) => h('option', { value, selected: value === initial }, text)),
  );
  return { element: labelled(label, input), value: () => input.value };
}

/** @param {string} name @param {Content} symbol @param {() => void} remove */
export function removableChip(name, symbol, remove) {
  return h(
    'span',
    'chip',
    symbol,
    h('span', {}, name),
    button(t('Remove {name}', { name }), remove, { icon: 'close', look: 'icon' }),
  );
}

/**
 * Chooses nodes by searching for them.
 * @param {string} label @param {NodeType[]} types
 * @param {{ initial?: (Ref | null)[], many?: boolean, required?: boolean } & import('./search-box.js').Narrowing} [options]
 * @returns {Field<Ref[]>}
 */
export function nodesField(label, types, { initial = [], many = false, required = false, ...narrowing } = {}) {
  let chosen = initial.filter((node) => node !== null);
  const chips = h('div', 'chips');
  /** @param {Ref} node */
  const without = (node) => chosen.filter(({ key }) => key !== node.key);
  const box = searchBox({
    label,
    placeholder: t('Type a name…'),
    types,
    ...narrowing,
    pick: (node) => set(many ? [...without(node), node] : [node]),
  });

  /** @param {Ref[]} nodes */
  function set(nodes) {
    chosen = nodes;
    fill(
      chips,
      chosen.map((node) => removableChip(nameOf(node), avatar(node), () => (set(without(node)), box.field.focus()))),
    );
    box.field.setCustomValidity(required && !chosen.length ? t('Type a name, then choose from the list.') : '');
    chips.dispatchEvent(new Event('change', { bubbles: true }));
  }
  set(chosen);
  return { element: h('div', 'field', h('span', {}, label), box.element, chips), value: () => chosen };
}

/** One node's id, or null. @param {string} label @param {NodeType} type @param {Parameters<typeof nodesField>[2]} [options] @returns {Field<string | null>} */
export function idField(label, type, options) {
  const { element, value } = nodesField(label, [type], options);
  return { element, value: () => value()[0]?.id ?? null };
}

/**
 * Fields named as the API's input names them. `changed` gives only what the user altered, so that a save never
 * rewrites the rest, and so that a blank field of a new node is left out.
 * @param {Record<string, Field<unknown>>} fields
 */
export function fieldSet(fields) {
  const values = () => Object.entries(fields).map(([name, field]) => /** @type {const} */ ([name, field.value()]));
  const initial = new Map(values().map(([name, value]) => [name, JSON.stringify(value)]));
  return {
    elements: Object.values(fields).map((field) => field.element),
    all: () => Object.fromEntries(values().filter(([, value]) => value !== null)),
    changed: () => Object.fromEntries(values().filter(([name, value]) => JSON.stringify(value) !== initial.get(name))),
  };
}

/**
 * Tells of a field's new value at a pause in the typing. If it waited for the focus to leave, it would answer in the
 * middle of the next click, and could take away the button under the pointer.
 * @param {HTMLElement} element @param {() => void} edited
 */
export function onEdit(element, edited) {
  /** @type {ReturnType<typeof setTimeout> | undefined} */
  let timer;
  let isTold = true;
  function tell() {
    clearTimeout(timer);
    if (isTold) return;
    isTold = true;
    edited();
  }
  element.addEventListener('input', () => {
    isTold = false;
    clearTimeout(timer);
    timer = setTimeout(tell, TYPING_PAUSE_MS);
  });
  element.addEventListener('change', tell);
}

/** A submit handler that runs once at a time and shows its error. @param {HTMLElement} problem @param {() => unknown} action */
export function submitting(problem, action) {
  return async (/** @type {SubmitEvent} */ event) => {
    event.preventDefault();
    const form = /** @type {HTMLFormElement} */ (event.currentTarget);
    if (form.ariaBusy) return;
    form.ariaBusy = 'true';
    fill(problem);
    try {
      await action();
    } catch (error) {
      fill(problem, notice('danger', explain(error)));
    } finally {
      form.ariaBusy = null;
    }
  };
}
