import { PERSON, readForEdit } from '../api/directory.js';
import { t } from '../app/i18n.js';
import { go, href, hrefWith, route } from '../app/router.js';
import { viewer } from '../app/session.js';
import { openDialog } from '../ui/dialog.js';
import { h } from '../ui/dom.js';
import { checkbox, choice, fieldSet, idField, nodesField, textArea, textField } from '../ui/form.js';
import { nameOf, UNIT_KINDS } from '../ui/nodes.js';
import { attributesField } from './attributes.js';
import { nameField, newIdField, orderField, translationsField } from './fields.js';
import { confirmMove, confirmRemoval, editDialog, previewLabel } from './write.js';

/** @import { Ref } from '../api/types.js' */

/** @param {Ref | null} parent */
export function addUnit(parent) {
  const fields = fieldSet({
    name: nameField(),
    parent: viewer.within
      ? idField(t('Put it under'), 'UNIT', { initial: [parent], required: true, inside: true })
      : idField(t('Under (blank starts an organisation)'), 'UNIT', { initial: [parent] }),
    id: newIdField(),
  });
  editDialog({
    title: t('New unit'),
    body: fields.elements,
    confirm: t('Add'),
    changes: () => [{ createUnit: fields.all() }],
    after: (key) => key && ['chart', 'outline'].includes(route().view) && go(hrefWith({ select: key }), 'replace'),
  });
}

/** The name of any node. @param {Ref} node */
export async function rename(node) {
  const { revision, current } = await readForEdit(node, 'name');
  const name = nameField(current.name);
  editDialog({
    title: t('Rename {name}', { name: nameOf(node) }),
    body: name.element,
    unchangedSince: revision,
    changes: () => [{ [`update${node.__typename}`]: { id: node.id, name: name.value() } }],
  });
}

/** @param {Ref} unit */
export async function editUnit(unit) {
  const { revision, current } = await readForEdit(
    unit,
    `name kind isRoot code description number phone contact order attributes disabled owner { ${PERSON} } translations { locale name description }`,
  );
  const fields = fieldSet({
    name: nameField(current.name),
    code: textField(t('Code'), current.code),
    translations: translationsField(current.translations),
    ...(!current.isRoot && { kind: choice(t('Kind'), UNIT_KINDS, current.kind) }),
    number: textField(t('Number'), current.number),
    phone: textField(t('Phone'), current.phone),
    contact: textField(t('Contact'), current.contact),
    owner: idField(t('Owner'), 'PERSON', { initial: [current.owner] }),
    description: textArea(t('Description'), current.description),
    attributes: attributesField(current.attributes),
    order: orderField(current.order),
    disabled: checkbox(t('Disabled'), current.disabled),
  });
  editDialog({
    title: t('Edit {name}', { name: nameOf(unit) }),
    body: h('div', 'columns', fields.elements),
    unchangedSince: revision,
    wide: true,
    changes: () => [{ updateUnit: { id: unit.id, ...fields.changed() } }],
  });
}

/** @param {Ref} unit @param {Ref | null} parent */
export function moveUnitTo(unit, parent) {
  const name = nameOf(unit);
  const title = parent
    ? t('Move {name} to {target}', { name, target: nameOf(parent) })
    : t('Make {name} an organisation', { name });
  return confirmMove(title, [{ moveUnit: { id: unit.id, parent: parent?.id ?? null } }]);
}

/** @param {Ref} unit */
export function moveUnit(unit) {
  const parent = nodesField(t('New parent'), ['UNIT'], {
    except: unit,
    required: viewer.within !== null,
    inside: true,
  });
  const top = checkbox(t('No parent: make it an organisation of its own'), false);
  openDialog({
    title: t('Move {name}', { name: nameOf(unit) }),
    body: [parent.element, !viewer.within && top.element],
    confirm: previewLabel(),
    submit() {
      if (top.value() === parent.value().length > 0) throw new Error(t('Choose either a new parent or no parent.'));
    },
    next: () => moveUnitTo(unit, parent.value()[0] ?? null),
  });
}

/** Leaves the page or the panel of a node that is gone. @param {Ref} node @param {string} list the view to go to */
export function leave(node, list) {
  const { view, id, params } = route();
  if (view === node.__typename.toLowerCase() && id === node.id) go(href(list), 'replace');
  else if (params.get('select') === node.key) go(hrefWith({ select: null }), 'replace');
}

/** @param {Ref} unit */
export function removeUnit(unit) {
  return confirmRemoval(
    t('Remove {name}', { name: nameOf(unit) }),
    [{ removeUnit: { id: unit.id, recursive: true } }],
    {
      lead: t('The units and groups in it go too. Its people stay in the directory.'),
      after: () => leave(unit, 'chart'),
    },
  );
}
