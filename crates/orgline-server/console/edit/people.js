import { read, readForEdit } from '../api/directory.js';
import { t } from '../app/i18n.js';
import { hiddenFields } from '../app/rights.js';
import { viewer } from '../app/session.js';
import { h } from '../ui/dom.js';
import { checkbox, fieldSet, idField, textField } from '../ui/form.js';
import { nameOf } from '../ui/nodes.js';
import { attributesField } from './attributes.js';
import { nameField, newIdField, orderField } from './fields.js';
import { leave } from './units.js';
import { confirmRemoval, editDialog } from './write.js';

/** @import { Ref } from '../api/types.js' */
/** @import { Field } from '../ui/form.js' */

/** What people may keep for themselves. @param {{ mobile?: string, phone?: string, location?: string }} person */
const ownFields = ({ mobile, phone, location }) => ({
  mobile: textField(t('Mobile'), mobile, { type: 'tel' }),
  phone: textField(t('Phone'), phone, { type: 'tel' }),
  location: textField(t('Location'), location),
});

/** @param {Parameters<typeof ownFields>[0] & { login?: string, email?: string, external?: boolean }} person */
const contactFields = (person) => ({
  login: textField(t('Login'), person.login, { placeholder: t('The ID, if left blank') }),
  email: textField(t('E-mail'), person.email, { inputmode: 'email' }),
  ...ownFields(person),
  external: checkbox(t('From outside the company'), person.external ?? false),
});

/** @param {string[]} tags @returns {Field<string[]>} */
function tagsField(tags) {
  const { element, value } = textField(t('Tags, with commas between'), tags.join(', '));
  const parts = () => (value() ?? '').split(/[,，]/).map((tag) => tag.trim());
  return { element, value: () => parts().filter(Boolean) };
}

/** A form has no field that the caller may not set. @param {string[]} privateFields @param {Record<string, Field<unknown>>} fields */
function allowedFields(privateFields, fields) {
  const hidden = hiddenFields(privateFields).map((name) => (name === 'attributes.*' ? 'attributes' : name));
  return fieldSet(Object.fromEntries(Object.entries(fields).filter(([name]) => !hidden.includes(name))));
}

/** @param {Ref | null} unit */
export async function addPerson(unit) {
  const { privateFields } = await read('privateFields');
  const name = nameField();
  const fields = allowedFields(privateFields, {
    name,
    id: newIdField(),
    unit: idField(t('Unit'), 'UNIT', { initial: [unit], required: viewer.within !== null, inside: true }),
    jobTitle: textField(t('Job title'), '', { placeholder: t('In that unit') }),
    superior: idField(t('Line manager'), 'PERSON'),
    ...contactFields({}),
  });
  editDialog({
    title: t('New person'),
    body: h('div', 'columns', fields.elements),
    confirm: t('Add'),
    wide: true,
    dayLabel: t('First day (optional)'),
    planName: () => t('{name} joins', { name: name.value() ?? '' }),
    changes() {
      const person = fields.all();
      if (person.jobTitle && !person.unit) throw new Error(t('Choose the unit in which they have this job title.'));
      return [{ createPerson: person }];
    },
  });
}

/** @param {Ref} person @param {number} revision that the fields were filled from @param {ReturnType<typeof fieldSet>} fields */
function personDialog(person, revision, fields) {
  editDialog({
    title: t('Edit {name}', { name: nameOf(person) }),
    body: h('div', 'columns', fields.elements),
    unchangedSince: revision,
    wide: true,
    changes: () => [{ updatePerson: { id: person.id, ...fields.changed() } }],
  });
}

/** @param {Ref} person */
export async function editPerson(person) {
  const { revision, privateFields, current } = await readForEdit(
    person,
    'name login email mobile phone location external disabled tags order attributes',
  );
  const fields = allowedFields(privateFields, {
    name: nameField(current.name),
    tags: tagsField(current.tags),
    order: orderField(current.order),
    ...contactFields(current),
    disabled: checkbox(t('Disabled'), current.disabled),
    attributes: attributesField(current.attributes),
  });
  personDialog(person, revision, fields);
}

/** @param {Ref} person the one who is signed in */
export async function editOwnDetails(person) {
  const { revision, current } = await readForEdit(person, 'mobile phone location');
  personDialog(person, revision, fieldSet(ownFields(current)));
}

/** @param {Ref} person */
export function removePerson(person) {
  return confirmRemoval(t('Remove {name}', { name: nameOf(person) }), [{ removePerson: { id: person.id } }], {
    lead: t(
      'Their memberships, reporting lines and grants end. For someone who leaves the company, offboard them instead.',
    ),
    after: () => leave(person, 'people'),
  });
}
