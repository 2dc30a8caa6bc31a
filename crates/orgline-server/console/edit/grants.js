import { nodeRef } from '../api/directory.js';
import { t } from '../app/i18n.js';
import { checkbox, choice, fieldSet, textField } from '../ui/form.js';
import { nameOf } from '../ui/nodes.js';
import { confirmRemoval, editDialog } from './write.js';

/** @import { Ref, Resource } from '../api/types.js' */

const TYPES = Object.fromEntries(['DATA', 'API', 'MENU', 'BUTTON', 'UI'].map((type) => [type, type]));

/** @param {Ref} node */
export function grant(node) {
  const actions = textField(t('Actions, with commas between'), '', { placeholder: 'read, write' });
  const fields = fieldSet({
    namespace: textField(t('Namespace'), '', { required: true, placeholder: 'wiki' }),
    resource: textField(t('Resource'), '', { required: true, placeholder: 'pages:*' }),
    actions: {
      ...actions,
      value: () =>
        actions
          .value()
          ?.split(/[\s,，]+/)
          .filter(Boolean) ?? null,
    },
    type: choice(t('Kind'), TYPES),
    ...(node.__typename === 'Unit' && { inherit: checkbox(t('Also for the units below'), true) }),
  });
  editDialog({
    title: t('Grant to {name}', { name: nameOf(node) }),
    body: fields.elements,
    confirm: t('Grant'),
    changes: () => [{ grant: { to: nodeRef(node), ...fields.all() } }],
  });
}

/** @param {Ref} node @param {Resource} resource */
export function revoke(node, { namespace, code }) {
  const title = t('Remove {name} from {target}', { name: `${namespace} / ${code}`, target: nameOf(node) });
  return confirmRemoval(title, [{ revoke: { from: nodeRef(node), namespace, resource: code } }]);
}
