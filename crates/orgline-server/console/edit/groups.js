import { nodeRef, readForEdit, UNIT } from '../api/directory.js';
import { t } from '../app/i18n.js';
import { viewer } from '../app/session.js';
import { mayEdit } from '../time/moment.js';
import { choice, fieldSet, idField, nodesField, textArea, textField } from '../ui/form.js';
import { GROUP_KINDS, nameOf } from '../ui/nodes.js';
import { untilField } from '../ui/until.js';
import { nameField, newIdField } from './fields.js';
import { leave } from './units.js';
import { confirmRemoval, editDialog } from './write.js';

/** @import { Ref } from '../api/types.js' */

/** Roles and licences are policy. @param {string | undefined} kind */
export const scopeOf = (kind) => (kind === 'ROLE' || kind === 'LICENSE' ? 'POLICY' : 'WRITE');

/** @param {Ref | null} unit @param {string | null} [kind] */
export function addGroup(unit, kind) {
  const kinds = Object.fromEntries(Object.entries(GROUP_KINDS).filter(([name]) => mayEdit(scopeOf(name))));
  const chosen = choice(t('Kind'), kinds, kind ?? undefined);
  const service = textField(t('Service'));
  const showService = () => (service.element.hidden = chosen.value() !== 'LICENSE');
  chosen.element.addEventListener('change', showService);
  showService();
  const fields = fieldSet({
    name: nameField(),
    kind: chosen,
    service: { ...service, value: () => (service.element.hidden ? null : service.value()) },
    unit: idField(t('Kept in'), 'UNIT', { initial: [unit], required: viewer.within !== null, inside: true }),
    id: newIdField(),
  });
  editDialog({
    title: t('New group'),
    body: fields.elements,
    confirm: t('Add'),
    changes: () => [{ createGroup: fields.all() }],
  });
}

/** @param {Ref} group */
export async function editGroup(group) {
  const { revision, current } = await readForEdit(group, `name description service unit { ${UNIT} }`);
  const fields = fieldSet({
    name: nameField(current.name),
    ...(group.groupKind === 'LICENSE' && { service: textField(t('Service'), current.service) }),
    unit: idField(t('Kept in'), 'UNIT', { initial: [current.unit], inside: true }),
    description: textArea(t('Description'), current.description),
  });
  editDialog({
    title: t('Edit {name}', { name: nameOf(group) }),
    body: fields.elements,
    unchangedSince: revision,
    changes: () => [{ updateGroup: { id: group.id, ...fields.changed() } }],
  });
}

/** @param {Ref} group */
export function addEntries(group) {
  const entries = nodesField(t('People, units or groups'), ['PERSON', 'UNIT', 'GROUP'], {
    many: true,
    required: true,
    except: group,
  });
  const end = fieldSet({ until: untilField() });
  editDialog({
    title: t('Add members to {name}', { name: nameOf(group) }),
    body: [entries.element, end.elements],
    confirm: t('Add'),
    changes: () => [{ addToGroup: { group: group.id, entries: entries.value().map(nodeRef), ...end.all() } }],
  });
}

/** @param {Ref} group @param {Ref} entry */
export function removeEntry(group, entry) {
  const title = t('Remove {name} from {target}', { name: nameOf(entry), target: nameOf(group) });
  return confirmRemoval(title, [{ removeFromGroup: { group: group.id, entries: [nodeRef(entry)] } }]);
}

/** @param {Ref} group */
export function removeGroup(group) {
  return confirmRemoval(t('Remove {name}', { name: nameOf(group) }), [{ removeGroup: { id: group.id } }], {
    after: () => leave(group, 'groups'),
  });
}
