import { LISTED, LISTED_PERSON, LONGEST_PAGE } from '../api/directory.js';
import { t } from '../app/i18n.js';
import { editButton } from '../edit/actions.js';
import { addEntries, removeEntry, scopeOf } from '../edit/groups.js';
import { section } from '../ui/controls.js';
import { contextOf, kindLabel, nameOf, nodeRow } from '../ui/nodes.js';
import { untilBadge } from '../ui/until.js';
import { listPart } from './sections.js';
import { tenuresButton } from './tenures.js';

/** @import { Listed, Ref } from '../api/types.js' */

/** @param {Listed} entry */
function detailOf(entry) {
  if (entry.__typename === 'Unit') return t('Everyone in this unit and below it');
  return entry.__typename === 'Group' ? kindLabel(entry) : contextOf(entry);
}

/** @param {Ref} group */
export function groupSections(group) {
  const scope = scopeOf(group.groupKind);
  /** @param {Listed} entry @param {{ temporaryEntries: { node: { key: string }, until: string }[] }} ends */
  const row = (entry, { temporaryEntries }) =>
    nodeRow(
      entry,
      detailOf(entry),
      untilBadge(temporaryEntries.find(({ node }) => node.key === entry.key)?.until),
      editButton(t('Remove {name}', { name: nameOf(entry) }), () => removeEntry(group, entry), {
        scope,
        on: group,
        icon: 'close',
        look: 'icon',
      }),
    );
  const entries = listPart(
    group,
    (paging) => `entries(includeDisabled: true, ${paging})`,
    LISTED,
    row,
    t('It lists nobody yet. A group can list people, units and other groups.'),
    `temporaryEntries(first: ${LONGEST_PAGE}) { node { key } until }`,
  );
  const everyone = listPart(
    group,
    (paging) => `members(deep: true, ${paging})`,
    LISTED_PERSON,
    (person) => nodeRow(person),
    t('Nobody is in this group.'),
  );
  return {
    main: [
      section(
        t('Members'),
        entries.element,
        tenuresButton(),
        editButton(t('Add members'), () => addEntries(group), { scope, on: group }),
      ),
    ],
    side: [section(t('Everyone in it'), everyone.element)],
  };
}
