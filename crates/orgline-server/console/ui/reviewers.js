import { t } from '../app/i18n.js';
import { nameOf } from './nodes.js';

/** @import { ReviewerSource } from '../api/types.js' */

/** A reviewer who is found from the requester's place, in words. @param {ReviewerSource} source */
export function relativeLabel({ superior, manager, chief }) {
  if (manager) return manager === 1 ? t('Nearest enabled manager') : t('Enabled manager {n} levels up', { n: manager });
  if (superior) return superior === 1 ? t('Line manager') : t('Manager {n} levels up', { n: superior });
  return chief === 1 ? t('Nearest chief') : t('Chief {n} levels up', { n: chief ?? 0 });
}

/** @param {ReviewerSource} source */
export function reviewerName(source) {
  const node = source.person ?? source.group;
  return node ? nameOf(node) : relativeLabel(source);
}
