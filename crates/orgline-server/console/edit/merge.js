import { t } from '../app/i18n.js';
import { go, hrefWith, param, route } from '../app/router.js';
import { nameOf, nodeHref } from '../ui/nodes.js';
import { chooseTarget } from './target.js';
import { confirmChanges } from './write.js';

/** @import { Ref } from '../api/types.js' */

/** Goes from the page or the panel of the node that is gone to that of the one that stays. @param {Ref} from @param {Ref} into */
function follow(from, into) {
  const { view, id } = route();
  if (view === from.__typename.toLowerCase() && id === from.id) go(nodeHref(into), 'replace');
  else if (param('select') === from.key) go(hrefWith({ select: into.key }), 'replace');
}

/** Duplicates often share a name, so the id tells which is which. @param {Ref} node */
const called = (node) => `${nameOf(node)} (${node.id})`;

/** @param {Ref} from a person or a unit */
export function merge(from) {
  const field = from.__typename === 'Unit' ? 'mergeUnits' : 'mergePeople';
  chooseTarget(t('Merge {name}', { name: nameOf(from) }), t('Merge into'), from, (into) => {
    const names = { name: called(from), target: called(into) };
    return confirmChanges({
      title: t('Merge {name} into {target}', names),
      lead: t('{target} stays, and takes the links and grants of {name}, which is removed.', names),
      changes: [{ [field]: { from: from.id, into: into.id } }],
      confirm: t('Merge'),
      done: t('Merged.'),
      danger: true,
      after: () => follow(from, into),
    });
  });
}
