import { idsOf, PERSON, readForEdit } from '../api/directory.js';
import { t } from '../app/i18n.js';
import { nodesField } from '../ui/form.js';
import { nameOf } from '../ui/nodes.js';
import { chooseTarget } from './target.js';
import { confirmMove, editDialog } from './write.js';

/** @import { Ref } from '../api/types.js' */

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

/** Replaces the line manager and keeps the dotted lines. @param {{ id: string, superiors?: { id: string }[] }} person @param {Ref} manager */
export function newManager({ id, superiors = [] }, manager) {
  return { setRelations: { person: id, superiors: [...new Set([manager.id, ...idsOf(superiors.slice(1))])] } };
}

/** @param {Ref} person @param {Ref} manager */
export async function reportTo(person, manager) {
  const { current } = await readForEdit(person, 'id superiors { id }');
  const title = t('{name} will report to {target}', { name: nameOf(person), target: nameOf(manager) });
  return confirmMove(title, [newManager(current, manager)]);
}

/** @param {Ref} person */
export function changeManager(person) {
  const title = t('Move {name}', { name: nameOf(person) });
  chooseTarget(title, t('Line manager'), person, (manager) => reportTo(person, manager), false);
}
