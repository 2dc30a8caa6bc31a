import { idsOf } from '../api/directory.js';
import { t } from '../app/i18n.js';
import { viewer } from '../app/session.js';
import { checkbox, fieldSet, nodesField, textField } from '../ui/form.js';
import { nameOf } from '../ui/nodes.js';
import { attempt } from '../ui/toast.js';
import { untilField } from '../ui/until.js';
import { chooseTarget } from './target.js';
import { confirmMove, confirmRemoval, editDialog, save } from './write.js';

/** @import { Listed, Membership, Ref } from '../api/types.js' */
/** @import { Action } from '../ui/menu.js' */

/** @param {Partial<Membership>} membership */
const roleFields = ({ jobTitle, chief = false, until }) =>
  fieldSet({
    jobTitle: textField(t('Job title'), jobTitle),
    chief: checkbox(t('Chief of the unit'), chief),
    until: untilField(until),
  });

/** @param {Ref} unit */
export function addMembers(unit) {
  const people = nodesField(t('People'), ['PERSON'], { many: true, required: true, inside: true });
  const role = roleFields({});
  editDialog({
    title: t('Add members to {name}', { name: nameOf(unit) }),
    body: [people.element, role.elements],
    confirm: t('Add'),
    changes: () => [{ addMembers: { unit: unit.id, people: idsOf(people.value()), ...role.changed() } }],
  });
}

/** @param {Ref} person */
export function joinUnit(person) {
  const unit = nodesField(t('Unit'), ['UNIT'], { required: true, inside: true });
  const role = roleFields({});
  editDialog({
    title: t('Add {name} to a unit', { name: nameOf(person) }),
    body: [unit.element, role.elements],
    confirm: t('Add'),
    changes: () => [{ addMembers: { unit: unit.value()[0]?.id, people: [person.id], ...role.changed() } }],
  });
}

/** @param {Listed} person @param {Membership} membership @returns {Action[]} */
export function membershipActions(person, membership) {
  const { unit, primary } = membership;
  const [name, people] = [nameOf(person), [person.id]];

  function editRole() {
    const role = roleFields(membership);
    editDialog({
      title: t('{name} in {target}', { name, target: nameOf(unit) }),
      body: role.elements,
      changes: () => [{ addMembers: { unit: unit.id, people, ...role.changed() } }],
    });
  }

  const move = () =>
    chooseTarget(t('Move {name}', { name }), t('Unit'), unit, (to) =>
      confirmMove(t('Move {name} to {target}', { name, target: nameOf(to) }), [
        { moveMembers: { from: unit.id, to: to.id, people } },
      ]),
    );
  const remove = () =>
    confirmRemoval(t('Remove {name} from {target}', { name, target: nameOf(unit) }), [
      { removeMembers: { unit: unit.id, people } },
    ]);
  const makePrimary = () =>
    attempt(() => save([{ setPrimaryUnit: { person: person.id, unit: unit.id } }], t('Saved.')));

  // A writer within some units may leave nobody enabled in no unit.
  const isNeeded = viewer.within !== null && !person.disabled && person.memberships?.length === 1;
  /** @type {(Action | false)[]} */
  const actions = [
    { label: t('Job title and chief…'), icon: 'edit', run: editRole },
    !primary && { label: t('Make this the primary unit'), icon: 'star', run: makePrimary },
    { label: t('Move to another unit…'), icon: 'move', run: move },
    !isNeeded && { label: t('Remove from the unit…'), icon: 'trash', danger: true, run: remove },
  ];
  return actions.filter((action) => action !== false);
}
