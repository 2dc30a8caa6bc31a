import { PERSON, readForEdit } from '../api/directory.js';
import { t } from '../app/i18n.js';
import { h } from '../ui/dom.js';
import { fieldSet, idField } from '../ui/form.js';
import { nameOf } from '../ui/nodes.js';
import { untilField } from '../ui/until.js';
import { editDialog } from './write.js';

/** @param {import('../api/types.js').Ref} person */
export async function giveCover(person) {
  const { revision, current } = await readForEdit(person, `standInUntil standIn { ${PERSON} }`);
  const name = nameOf(person);
  const standIn = idField(t('Stand-in'), 'PERSON', { initial: [current.standIn], except: person });
  const fields = fieldSet({ standIn, standInUntil: untilField(current.standInUntil) });
  const lead = t('The stand-in reviews in the place of {name}. After the last day, the cover ends by itself.', {
    name,
  });
  editDialog({
    title: t('Cover for {name}', { name }),
    body: [h('p', 'muted', lead), fields.elements],
    unchangedSince: revision,
    changes() {
      if (!standIn.value() && !current.standIn) throw new Error(t('Choose who stands in.'));
      return [{ updatePerson: { id: person.id, ...(standIn.value() ? fields.changed() : { standIn: null }) } }];
    },
  });
}
