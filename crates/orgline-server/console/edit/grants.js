import { nodeRef } from '../api/directory.js';
import { t } from '../app/i18n.js';
import { choice, fieldSet, textField } from '../ui/form.js';
import { nameOf } from '../ui/nodes.js';
import { untilField } from '../ui/until.js';
import { confirmRemoval, editDialog } from './write.js';

/** @import { Ref, Resource } from '../api/types.js' */

const TYPES = Object.fromEntries(['DATA', 'API', 'MENU', 'BUTTON', 'UI'].map((type) => [type, type]));
const REACHES = { true: t('Also for the units below'), false: t('Only for its direct members') };

/**
 * Left alone it sends nothing, so that adding an action never widens or retypes a grant that exists.
 * @param {string} label @param {Record<string, string>} options @param {string} usual what a new grant gets
 * @param {(chosen: string) => unknown} [parse]
 */
function keptChoice(label, options, usual, parse = String) {
  const { element, value } = choice(label, { '': t('Unchanged (new grant: {usual})', { usual }), ...options });
  return { element, value: () => (value() ? parse(value()) : null) };
}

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
    type: keptChoice(t('Kind'), TYPES, 'DATA'),
    ...(node.__typename === 'Unit' && { inherit: keptChoice(t('Reach'), REACHES, REACHES.true, JSON.parse) }),
    until: untilField(),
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
