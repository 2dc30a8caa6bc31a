import { PERSON, readForEdit } from '../api/directory.js';
import { t } from '../app/i18n.js';
import { openDialog } from '../ui/dialog.js';
import { h } from '../ui/dom.js';
import { checkbox, fieldSet, idField, nodesField, textField } from '../ui/form.js';
import { nameOf } from '../ui/nodes.js';
import { attributesField, nameField, newIdField, orderField } from './fields.js';
import { leave } from './units.js';
import { confirmMove, confirmRemoval, editDialog } from './write.js';

/** @import { Ref } from '../api/types.js' */

/** @param {Ref[]} nodes */
export const idsOf = (nodes) => nodes.map(({ id }) => id);

/** @param {{ email?: string, mobile?: string, phone?: string, location?: string, external?: boolean }} person */
const contactFields = ({ email, mobile, phone, location, external = false }) => ({
  email: textField(t('E-mail'), email, { inputmode: 'email' }),
  mobile: textField(t('Mobile'), mobile, { type: 'tel' }),
  phone: textField(t('Phone'), phone, { type: 'tel' }),
  location: textField(t('Location'), location),
  external: checkbox(t('From outside the company'), external),
});

/** @param {string | null} [login] */
const loginField = (login) => textField(t('Login'), login, { placeholder: t('The ID, if left blank') });

/** @param {Ref | null} unit */
export function addPerson(unit) {
  const fields = fieldSet({
    name: nameField(),
    id: newIdField(),
    login: loginField(),
    unit: idField(t('Unit'), 'UNIT', { initial: [unit] }),
    jobTitle: textField(t('Job title'), '', { placeholder: t('In that unit') }),
    ...contactFields({}),
  });
  editDialog({
    title: t('New person'),
    body: h('div', 'columns', fields.elements),
    confirm: t('Add'),
    wide: true,
    changes: () => [{ createPerson: fields.all() }],
  });
}

/** @param {Ref} person */
export async function editPerson(person) {
  const { revision, current } = await readForEdit(
    person,
    `name login email mobile phone location external disabled tags order attributes standIn { ${PERSON} }`,
  );
  const tags = textField(t('Tags, with commas between'), current.tags.join(', '));
  const fields = fieldSet({
    name: nameField(current.name),
    login: loginField(current.login),
    standIn: idField(t('Stand-in'), 'PERSON', { initial: [current.standIn], except: person }),
    tags: {
      ...tags,
      value: () =>
        (tags.value() ?? '')
          .split(/[,，]/)
          .map((tag) => tag.trim())
          .filter(Boolean),
    },
    order: orderField(current.order),
    ...contactFields(current),
    disabled: checkbox(t('Disabled'), current.disabled),
    attributes: attributesField(current.attributes),
  });
  editDialog({
    title: t('Edit {name}', { name: nameOf(person) }),
    body: h('div', 'columns', fields.elements),
    unchangedSince: revision,
    wide: true,
    changes: () => [{ updatePerson: { id: person.id, ...fields.changed() } }],
  });
}

/** @param {Ref} person */
export async function editRelations(person) {
  const { revision, current } = await readForEdit(person, `superiors { ${PERSON} } colleagues { ${PERSON} }`);
  const manager = nodesField(t('Line manager'), ['PERSON'], { initial: current.superiors.slice(0, 1), except: person });
  const dotted = nodesField(t('Dotted lines'), ['PERSON'], {
    initial: current.superiors.slice(1),
    many: true,
    except: person,
  });
  const colleagues = nodesField(t('Colleagues'), ['PERSON'], {
    initial: current.colleagues,
    many: true,
    except: person,
  });
  editDialog({
    title: t('Reporting lines of {name}', { name: nameOf(person) }),
    body: [manager.element, dotted.element, colleagues.element],
    unchangedSince: revision,
    changes() {
      const superiors = [...new Set(idsOf([...manager.value(), ...dotted.value()]))];
      return [{ setRelations: { person: person.id, superiors, colleagues: idsOf(colleagues.value()) } }];
    },
  });
}

/** Replaces the line manager and keeps the dotted lines. @param {Ref} person @param {Ref} manager */
export async function reportTo(person, manager) {
  const { current } = await readForEdit(person, 'superiors { id }');
  const superiors = [...new Set([manager.id, ...idsOf(current.superiors.slice(1))])];
  const title = t('{name} will report to {target}', { name: nameOf(person), target: nameOf(manager) });
  return confirmMove(title, [{ setRelations: { person: person.id, superiors } }]);
}

/**
 * Asks for one node, then goes on to a preview.
 * @param {string} title @param {string} label @param {Ref} except also gives the type to search for @param {(chosen: Ref) => unknown} then
 */
export function chooseTarget(title, label, except, then) {
  const target = nodesField(label, [except.__typename === 'Unit' ? 'UNIT' : 'PERSON'], { required: true, except });
  openDialog({ title, body: target.element, confirm: t('Preview'), next: () => Promise.all(target.value().map(then)) });
}

/** @param {Ref} person */
export function changeManager(person) {
  chooseTarget(t('Move {name}', { name: nameOf(person) }), t('Line manager'), person, (manager) =>
    reportTo(person, manager),
  );
}

/** @param {Ref} person */
export function removePerson(person) {
  return confirmRemoval(t('Remove {name}', { name: nameOf(person) }), [{ removePerson: { id: person.id } }], {
    lead: t('Their memberships, reporting lines and grants end. To keep those, disable the person instead.'),
    after: () => leave(person, 'people'),
  });
}
