// Where a file goes: into a company, under a unit, or where its own rows say.

import { read, UNIT } from '../api/directory.js';
import { t } from '../app/i18n.js';
import { viewer } from '../app/session.js';
import { fill, h, uniqueId } from '../ui/dom.js';
import { idField, onEdit, textField } from '../ui/form.js';
import { watch } from '../ui/live.js';

/** @import { Ref } from '../api/types.js' */

/** @param {string | undefined} id @returns {Promise<(Ref & { parent: { id: string } | null }) | null>} */
async function readUnit(id) {
  return id ? (await read(`unit(id: $id) { ${UNIT} parent { id } }`, { id: ['ID!', id] }, null)).unit : null;
}

/** @param {() => void} changed */
export function placePart(changed) {
  /** @type {Ref[]} */
  let companies = [];
  /** What the user gave is not replaced by what an earlier file had. */
  let isChosen = false;
  const [names, note] = [h('datalist', { id: uniqueId() }), h('small', { id: uniqueId() })];
  const company = textField(t('Name of the company'), '', { list: names.id, 'aria-describedby': note.id });
  const input = /** @type {HTMLInputElement} */ (company.element.querySelector('input'));
  const companyElement = h('div', 'field', company.element, names, note);
  const underElement = h('div');
  /** @type {import('../ui/form.js').Field<string | null>} */
  let under;

  /** The existing company that the field names. */
  function named() {
    const given = company.value() ?? '';
    return companies.find(({ id, name }) => name.toLowerCase() === given.toLowerCase() || id === given);
  }

  function advice() {
    if (under.value() && !viewer.within)
      return t('The file goes under the unit that is chosen in “How to read the file”.');
    if (named()) return t('The file updates this company.');
    if (company.value()) return t('This makes a new company.');
    return companies.length
      ? t('Optional. New units at the top of the file go into it.')
      : t('The file’s units go into it. Leave it blank if the file names the company itself.');
  }

  /** @param {string} name @param {Ref | null} unit */
  function set(name, unit) {
    // Setting it would end what an input method is composing.
    if (input.value !== name) input.value = name;
    // A writer within some units can make no company.
    companyElement.hidden = viewer.within !== null && !name;
    under = idField(t('Put it under'), 'UNIT', { initial: [unit], inside: true });
    fill(underElement, under.element);
    fill(note, advice());
  }

  /** @param {string} name */
  function choose(name) {
    isChosen = name.trim() !== '';
    set(name, null);
    changed();
  }

  async function refresh() {
    companies = (await read(`organizations { nodes { ${UNIT} } }`, {}, null)).organizations.nodes;
    fill(
      names,
      companies.map(({ name }) => h('option', { value: name })),
    );
    fill(note, advice());
  }

  onEdit(input, () => choose(input.value));
  underElement.addEventListener('change', (event) => {
    // The search box tells of its text, which is no choice yet.
    if (event.target instanceof HTMLInputElement) return;
    isChosen = under.value() !== null;
    input.value = '';
    fill(note, advice());
    changed();
  });
  set('', null);
  const element = h('div', 'fields', companyElement, viewer.within && underElement);
  // A failure shows in the preview, which reads them again.
  const keepUp = () => refresh().catch(() => {});
  watch(element, keepUp);
  keepUp();

  return {
    element,
    /** The choice of a unit, for those who seldom need it. */
    folded: viewer.within ? null : underElement,
    refresh,
    choose,
    named,
    companies: () => companies,
    isChosen: () => isChosen,
    value: () => ({ company: company.value(), under: under.value() }),

    /** Takes the place that a mapping gives. @param {import('./mapping.js').Mapping} mapping @param {string} [companyId] */
    async follow(mapping, companyId) {
      const unit = await readUnit(mapping.under ?? companyId);
      if (mapping.under && !unit)
        throw new Error(t('The unit “{id}” that this mapping goes under has been removed.', { id: mapping.under }));
      // Since then, the company may have been renamed, or moved into another.
      if (unit && (mapping.under || unit.parent)) set('', unit);
      else set(unit?.name ?? mapping.company ?? '', null);
      isChosen = false;
    },

    clear() {
      isChosen = false;
      set('', null);
    },
  };
}
