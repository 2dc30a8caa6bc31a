import { ApiError } from '../api/client.js';
import { nodeRef, read, TABLE } from '../api/directory.js';
import { t } from '../app/i18n.js';
import { button } from '../ui/controls.js';
import { fill, h } from '../ui/dom.js';
import { choice, nodesField, removableChip, textField } from '../ui/form.js';
import { icon } from '../ui/icons.js';
import { avatar, nameOf } from '../ui/nodes.js';
import { relativeLabel } from '../ui/reviewers.js';
import { searchBox } from '../ui/search-box.js';
import { nameField } from './fields.js';
import { confirmRemoval, editDialog } from './write.js';

/** @import { ReviewerSource, ReviewerTable, Rule } from '../api/types.js' */

const LEVELS = [1, 2, 3, 4, 5];

/** @param {ReviewerSource} source */
function inputOf({ person, group, superior, manager, chief }) {
  if (person) return { person: person.id };
  if (group) return { group: group.id };
  if (manager) return { manager };
  return superior ? { superior } : { chief };
}

/** Reviewers of every kind, in one list that keeps their order. @param {ReviewerSource[]} initial */
function reviewersField(initial) {
  let sources = initial;
  const chips = h('div', 'chips');
  const relatives = ['manager', 'superior', 'chief'].flatMap((kind) => LEVELS.map((level) => ({ [kind]: level })));
  const relative = choice(t('Or by position'), {
    '': t('Choose…'),
    ...Object.fromEntries(relatives.map((source) => [JSON.stringify(source), relativeLabel(source)])),
  });
  const named = searchBox({
    label: t('Reviewers'),
    placeholder: t('Type a name…'),
    types: ['PERSON', 'GROUP'],
    pick: (node) => add(node.__typename === 'Person' ? { person: node } : { group: node }),
  });

  /** @param {ReviewerSource} source */
  const without = (source) =>
    sources.filter((other) => JSON.stringify(inputOf(other)) !== JSON.stringify(inputOf(source)));
  /** @param {ReviewerSource} source */
  const add = (source) => set([...without(source), source]);

  /** @param {ReviewerSource[]} next */
  function set(next) {
    sources = next;
    fill(
      chips,
      sources.map((source) => {
        const node = source.person ?? source.group;
        return removableChip(
          node ? nameOf(node) : relativeLabel(source),
          node ? avatar(node) : icon('up'),
          () => (set(without(source)), named.field.focus()),
        );
      }),
    );
    named.field.setCustomValidity(sources.length ? '' : t('Type a name, then choose from the list.'));
  }

  relative.element.addEventListener('change', (event) => {
    add(JSON.parse(relative.value()));
    /** @type {HTMLSelectElement} */ (event.target).value = '';
  });
  set(sources);
  return {
    elements: [h('div', 'field', h('span', {}, t('Reviewers')), named.element, chips), relative.element],
    value: () => sources.map(inputOf),
  };
}

/** @param {Rule[]} initial */
function rulesField(initial) {
  /** @type {Map<Element, () => object>} */
  const readers = new Map();
  const list = h('div', 'rules');

  /** @param {Rule} [rule] */
  function add({ step, covers, reviewers } = { step: null, covers: [], reviewers: [] }) {
    const stepField = textField(t('Step'), step, { placeholder: t('Every step') });
    const coversField = nodesField(t('Covers'), ['PERSON', 'UNIT', 'GROUP'], {
      initial: covers,
      many: true,
      required: true,
    });
    const sources = reviewersField(reviewers);
    /** @type {HTMLElement} */
    const element = h(
      'fieldset',
      { 'aria-label': t('Rule') },
      h('div', 'columns grow', coversField.element, stepField.element, sources.elements),
      h(
        'div',
        {},
        button(t('Move up'), () => element.previousElementSibling && element.after(element.previousElementSibling), {
          icon: 'up',
          look: 'icon',
        }),
        button(t('Remove this rule'), () => element.remove(), { icon: 'trash', look: 'icon' }),
      ),
    );
    readers.set(element, () => ({
      step: stepField.value(),
      covers: coversField.value().map(nodeRef),
      reviewers: sources.value(),
    }));
    list.append(element);
    return element;
  }

  initial.forEach((rule) => add(rule));
  return {
    element: [
      list,
      h(
        'div',
        {},
        button(t('Add a rule'), () => add().querySelector('input')?.focus(), { icon: 'plus' }),
      ),
    ],
    value: () => [...list.children].map((element) => readers.get(element)?.()),
  };
}

/** @param {string | null} id @returns {Promise<ReviewerTable | null>} */
const latest = async (id) => (await read(`reviewerTable(id: $id) { ${TABLE} }`, { id: ['ID!', id] })).reviewerTable;

/** @param {ReviewerTable | null} table null makes a new one */
export function editTable(table) {
  const name = nameField(table?.name);
  const id = textField(t('ID'), table?.id, { required: true, readonly: table !== null, placeholder: 'expenses' });
  const rules = rulesField(table?.rules ?? [{ step: null, covers: [], reviewers: [] }]);
  editDialog({
    title: table ? t('Edit {name}', { name: table.name }) : t('New reviewer table'),
    body: [h('div', 'columns', name.element, id.element), ...rules.element],
    wide: true,
    async changes() {
      // A save replaces the whole table, so it must not run over one that this form has not seen.
      const tableId = table?.id ?? id.value();
      if (JSON.stringify(await latest(tableId)) !== JSON.stringify(table)) {
        throw table
          ? new ApiError(t('This table has changed since you opened it.'), 'CONFLICT')
          : new Error(t('A table with this ID exists. Choose another.'));
      }
      return [{ setReviewerTable: { id: tableId, name: name.value(), rules: rules.value() } }];
    },
  });
}

/** @param {ReviewerTable} table */
export const removeTable = ({ id, name }) =>
  confirmRemoval(t('Remove {name}', { name }), [{ removeReviewerTable: { id } }]);
