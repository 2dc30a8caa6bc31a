import { PERSON, readForEdit } from '../api/directory.js';
import { t } from '../app/i18n.js';
import { h } from '../ui/dom.js';
import { idField } from '../ui/form.js';
import { nameOf } from '../ui/nodes.js';
import { untilField } from '../ui/until.js';
import { editDialog } from './write.js';

/** @param {import('../api/types.js').Ref} person */
export async function giveCover(person) {
  const { revision, current } = await readForEdit(person, `standInUntil standIn { ${PERSON} }`);
  const name = nameOf(person);
  const standIn = idField(t('Stand-in'), 'PERSON', { initial: [current.standIn], except: person });
  const until = untilField(current.standInUntil);
  const lead = t('The stand-in reviews in the place of {name}. After the last day, the cover ends by itself.', {
    name,
  });
  editDialog({
    title: t('Cover for {name}', { name }),
    body: [h('p', 'muted', lead), standIn.element, until.element],
    unchangedSince: revision,
    changes() {
      if (!standIn.value() && !current.standIn) throw new Error(t('Choose who stands in.'));
      if (!standIn.value()) return [{ updatePerson: { id: person.id, standIn: null } }];
      // Both, changed or not: by a day to come, today's cover may have ended.
      return [{ updatePerson: { id: person.id, standIn: standIn.value(), standInUntil: until.value() } }];
    },
  });
}
