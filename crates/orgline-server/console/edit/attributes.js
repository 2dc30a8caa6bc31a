import { t } from '../app/i18n.js';
import { button } from '../ui/controls.js';
import { h } from '../ui/dom.js';

/** @param {unknown} value */
const textOf = (value) => (typeof value === 'string' ? value : JSON.stringify(value));

/** What was a number, a list or the like stays one, as long as its new text reads as one. @param {string} text @param {unknown} before */
function valueOf(text, before) {
  if (before === undefined || typeof before === 'string') return text;
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}

/**
 * A row for each attribute. Its value holds only those that changed, with null for one that is gone.
 * @param {Record<string, unknown>} attributes @returns {import('../ui/form.js').Field<Record<string, unknown>>}
 */
export function attributesField(attributes) {
  const before = new Map(Object.entries(attributes));
  const list = h('div', 'fields');
  /** @type {Set<() => [name: string, value: unknown]>} */
  const rows = new Set();

  /** @param {string} name */
  function addRow(name = '') {
    const held = before.get(name);
    const key = h('input', { 'aria-label': t('Name of the attribute'), placeholder: t('Name'), value: name });
    const text = h('input', { 'aria-label': name || t('Value'), placeholder: t('Value'), value: name && textOf(held) });
    // A field drops line breaks, so a row that is left alone keeps its value as it was.
    const shown = text.value;
    /** @returns {[string, unknown]} */
    const read = () => [
      key.value === name ? name : key.value.trim(),
      name && text.value === shown ? held : text.value.trim() ? valueOf(text.value.trim(), held) : null,
    ];
    function remove() {
      rows.delete(read);
      row.remove();
      more.focus();
    }
    const removeLabel = name ? t('Remove {name}', { name }) : t('Remove');
    const row = h('div', 'row', key, text, button(removeLabel, remove, { icon: 'close', look: 'icon' }));
    rows.add(read);
    list.append(row);
    return key;
  }

  function value() {
    const entries = [...rows].map((read) => read()).filter(([, held]) => held !== null);
    const after = new Map(entries);
    if (after.has('') || after.size < entries.length) throw new Error(t('Give each attribute a name of its own.'));
    const changed = [...new Set([...before.keys(), ...after.keys()])].filter(
      (name) => JSON.stringify(before.get(name)) !== JSON.stringify(after.get(name)),
    );
    return Object.fromEntries(changed.map((name) => [name, after.get(name) ?? null]));
  }

  const more = button(t('Add an attribute'), () => addRow().focus(), { icon: 'plus', look: 'quiet' });
  for (const name of before.keys()) addRow(name);
  return {
    element: h('div', 'field whole attributes', h('span', {}, t('Attributes')), list, h('div', {}, more)),
    value,
  };
}
