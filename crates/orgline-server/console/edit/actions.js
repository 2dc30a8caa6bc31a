// What can be done to a node. The caller's rights and the timeline decide what is offered.

import { erasePerson } from '../admin/erasure.js';
import { t } from '../app/i18n.js';
import { isInside, isOwnRecord, mayChange, mayMove } from '../app/rights.js';
import { may } from '../app/session.js';
import { moment } from '../time/moment.js';
import { button } from '../ui/controls.js';
import { menuButton } from '../ui/menu.js';
import { nameOf } from '../ui/nodes.js';
import { attempt } from '../ui/toast.js';
import { giveCover } from './cover.js';
import { addEntries, editGroup, removeGroup, scopeOf } from './groups.js';
import { addMembers } from './members.js';
import { merge } from './merge.js';
import { offboard } from './offboard.js';
import { addPerson, editOwnDetails, editPerson, removePerson } from './people.js';
import { changeManager, editRelations, reportTo } from './relations.js';
import { addUnit, editUnit, moveUnit, moveUnitTo, removeUnit, rename } from './units.js';

/** @import { Listed, Ref, Scope } from '../api/types.js' */
/** @import { Action } from '../ui/menu.js' */
/** @typedef {Omit<Action, 'run'> & { run: (node: Ref) => unknown, allowed?: (node: Listed) => boolean }} Offer */

/** @type {Offer} */
const RENAME = { label: t('Rename…'), icon: 'edit', shortcut: 'F2', run: rename };
/** @type {Offer} */
const MERGE = { label: t('Merge into…'), icon: 'compare', run: merge, allowed: mayMove };
/** @type {Offer} */
const COVER = { label: t('Give cover…'), icon: 'calendar', run: giveCover };
/** @param {Offer['run']} run @returns {Offer} */
const edit = (run) => ({ label: t('Edit'), icon: 'edit', shortcut: 'E', run });
/** @param {Offer['run']} run @returns {Offer} */
const move = (run) => ({ label: t('Move…'), icon: 'move', shortcut: 'M', run, allowed: mayMove });
/** @param {Offer['run']} run @returns {Offer} */
const remove = (run) => ({ label: t('Remove…'), icon: 'trash', shortcut: 'Delete', danger: true, run });

/** @type {Record<Ref['__typename'], Offer[]>} */
const OFFERS = {
  Unit: [
    edit(editUnit),
    { label: t('Add a unit below…'), icon: 'plus', shortcut: 'N', run: addUnit },
    { label: t('Add members…'), icon: 'people', run: addMembers },
    { label: t('Add a new person…'), icon: 'person', run: addPerson },
    RENAME,
    move(moveUnit),
    MERGE,
    { ...remove(removeUnit), allowed: mayMove },
  ],
  Person: [
    edit(editPerson),
    { label: t('Reporting lines…'), icon: 'chart', run: editRelations },
    COVER,
    RENAME,
    move(changeManager),
    MERGE,
    { label: t('Offboard…'), icon: 'exit', run: offboard },
    remove(removePerson),
    // An erasure cannot be planned.
    { label: t('Erase…'), icon: 'trash', danger: true, run: erasePerson, allowed: () => may('ADMIN') && !moment.plan },
  ],
  Group: [edit(editGroup), { label: t('Add members…'), icon: 'people', run: addEntries }, remove(removeGroup)],
};

/** @param {Listed} node */
function offersFor(node) {
  if (!mayChange(node, scopeOf(node.groupKind))) return isOwnRecord(node) ? [edit(editOwnDetails), COVER] : [];
  return OFFERS[node.__typename].filter(({ allowed }) => allowed?.(node) ?? true);
}

/** @param {Listed} node @returns {Action[]} */
export function actionsFor(node) {
  return offersFor(node).map((offer) => ({ ...offer, run: () => attempt(() => offer.run(node)) }));
}

/** The first action as a button, and the rest in a menu. @param {Listed} node */
export function actionButtons(node) {
  const [first, ...rest] = actionsFor(node);
  return first
    ? [
        button(first.label, first.run, { icon: first.icon }),
        menuButton(t('Actions for {name}', { name: nameOf(node) }), () => rest),
      ]
    : [];
}

/**
 * A button that starts an edit. The style sheet hides it while the past is on show.
 * @param {string} label @param {() => unknown} run @param {Parameters<typeof button>[2] & { scope?: Scope, on?: Listed }} [options]
 *   `on` is the node that it changes
 */
export function editButton(label, run, { scope = 'WRITE', on, ...options } = {}) {
  if (!may(scope) || (on && !isInside(on))) return null;
  const element = button(label, () => attempt(run), { icon: 'plus', look: 'quiet', ...options });
  element.classList.add('edits');
  return element;
}

/** What dropping one node on another in a tree means. @param {Ref} node @param {Ref} onto */
export const moveOnto = (node, onto) => (node.__typename === 'Unit' ? moveUnitTo : reportTo)(node, onto);
