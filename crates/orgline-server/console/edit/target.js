import { openDialog } from '../ui/dialog.js';
import { nodesField } from '../ui/form.js';
import { previewLabel } from './write.js';

/** @import { NodeType, Ref } from '../api/types.js' */

/**
 * Asks for one node, then goes on to a preview.
 * @param {string} title @param {string} label @param {NodeType | Ref} like a type, or a node to find another of
 * @param {(chosen: Ref) => unknown} then
 * @param {boolean} [inside] false where a writer within some units may choose anyone
 */
export function chooseTarget(title, label, like, then, inside = true) {
  const except = typeof like === 'string' ? undefined : like;
  const type = /** @type {NodeType} */ (except ? except.__typename.toUpperCase() : like);
  const target = nodesField(label, [type], { required: true, except, inside });
  openDialog({
    title,
    body: target.element,
    confirm: previewLabel(),
    next: () => Promise.all(target.value().map(then)),
  });
}
