import { t } from '../app/i18n.js';
import { openDialog } from '../ui/dialog.js';
import { h } from '../ui/dom.js';
import { nodesField } from '../ui/form.js';
import { nameOf } from '../ui/nodes.js';
import { confirmChanges, previewLabel } from './write.js';

/** @import { Ref } from '../api/types.js' */

/** @param {Ref} person @param {Ref | undefined} successor */
function confirmOffboarding(person, successor) {
  const name = nameOf(person);
  return confirmChanges({
    title: successor
      ? t('Offboard {name}, and hand over to {target}', { name, target: nameOf(successor) })
      : t('Offboard {name}, with no successor', { name }),
    lead: t('They are disabled, and their memberships, group entries, grants and reporting lines end.'),
    changes: [{ offboardPerson: { id: person.id, successor: successor?.id } }],
    confirm: t('Offboard'),
    done: t('Offboarded.'),
    danger: true,
  });
}

/** @param {Ref} person */
export function offboard(person) {
  const successor = nodesField(t('Successor (optional)'), ['PERSON'], { except: person });
  const advice = t(
    'A successor takes their reports, the units that they head or own, and their place in reviewer rules. Without one, their manager takes the reports.',
  );
  openDialog({
    title: t('Offboard {name}', { name: nameOf(person) }),
    body: [h('p', 'muted', advice), successor.element],
    confirm: previewLabel(),
    next: () => confirmOffboarding(person, successor.value()[0]),
  });
}
