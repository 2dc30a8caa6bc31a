// An event as one line, worded here so that it reads in the console's language.

import { NODE, PERSON, UNIT } from '../api/directory.js';
import { formatTime, t } from '../app/i18n.js';
import { nameOf } from '../ui/nodes.js';
import { CHANGES, EDIT, fieldLabel, listed, wordChanges } from './fields.js';

/** @import { Edit, Ref } from '../api/types.js' */
/** @typedef {{ __typename: string, summary: string } & Record<string, any>} Event its own fields are those of `EVENT` */
/** @typedef {{ namespace: string, resource: string, type: string, actions: string[], inherit: boolean }} Grant */

const MOST_NAMED = 3;
const MOST_SHOWN_CHARACTERS = 60;

const PLACED = `${NODE} ... on Unit { parent { ${UNIT} } }`;
const MEMBERS = `node { ${NODE} } members(first: ${MOST_NAMED}) { totalCount nodes { ${NODE} } }`;
export const GRANT = 'namespace resource type actions inherit';

/** The events that change no node's own fields or place. GraphQL wants an alias for each type of `before`. */
export const LINK_EVENT = `__typename summary
  ... on MembersAdded { ${MEMBERS} }
  ... on MembersRemoved { ${MEMBERS} }
  ... on MembershipUpdated { person { ${PERSON} } unit { ${UNIT} } ${CHANGES} }
  ... on RelationSet { person { ${PERSON} } relation oldPeople: before { ${PERSON} } newPeople: after { ${PERSON} } }
  ... on GrantSet { node { ${NODE} } oldGrant: before { ${GRANT} } newGrant: after { ${GRANT} } }
  ... on ExpirySet { link node { ${NODE} } container { ${NODE} } namespace resource oldEnd: before newEnd: after }
  ... on MergeSet { node { ${NODE} } into { ${NODE} } merged }
  ... on ReviewerTableSet { oldTable: before { name } newTable: after { name } }
  ... on SiteSet { oldSite: before { title url } newSite: after { title url } }
  ... on PrivateFieldsSet { oldFields: before newFields: after }`;

export const EVENT = `${LINK_EVENT}
  ... on NodeAdded { node { ${PLACED} } }
  ... on NodeRemoved { node { ${PLACED} } }
  ... on NodeMoved { node { ${NODE} } from { ${UNIT} } to { ${UNIT} } }
  ... on NodeUpdated { node { ${NODE} } ${EDIT} }
  ... on NoticePublished { recipient: to { ${NODE} } }`;

/** Each type of event, as a filter offers it. */
export const EVENT_KINDS = {
  NodeAdded: t('New person, unit or group'),
  NodeUpdated: t('Details edited'),
  NodeMoved: t('Unit or group moved'),
  NodeRemoved: t('Person, unit or group removed'),
  MembersAdded: t('Joined a unit or group'),
  MembersRemoved: t('Left a unit or group'),
  MembershipUpdated: t('Job title, chief or primary unit'),
  RelationSet: t('Managers and colleagues'),
  GrantSet: t('Access granted or revoked'),
  ExpirySet: t('End dates'),
  ReviewerTableSet: t('Reviewer tables'),
  MergeSet: t('Merges'),
  PersonErased: t('Erasures'),
  PrivateFieldsSet: t('Private fields'),
  SiteSet: t('Sites'),
  NoticePublished: t('Notices'),
};

/** @param {Ref[]} people */
export const names = (people) => listed(people.map(nameOf)) || t('nobody');

/** @param {Ref | null} unit */
export const placeName = (unit) => (unit ? nameOf(unit) : t('the top level'));

/** @param {{ namespace: string, resource: string, actions?: string[] }} grant */
export const accessText = ({ namespace, resource, actions = [] }) =>
  `${namespace} / ${resource}${actions.length ? ` (${actions.join(', ')})` : ''}`;

/** A unit and a group often share a name. @param {Ref} node */
function titled(node) {
  const name = nameOf(node);
  if (node.__typename === 'Person') return name;
  return node.__typename === 'Unit' ? t('unit {name}', { name }) : t('group {name}', { name });
}

/** @param {string | null} value */
function brief(value) {
  const characters = [...(value ?? '—')];
  return characters.slice(0, MOST_SHOWN_CHARACTERS).join('') + (characters.length > MOST_SHOWN_CHARACTERS ? '…' : '');
}

/** @param {Edit} edit */
const changeList = (edit) =>
  listed(wordChanges(edit).map(({ label, before, after }) => `${label} ${brief(before)} → ${brief(after)}`));

/** @param {Event & Edit} event */
function edited(event) {
  const name = titled(event.node);
  const [change, ...others] = event.changes;
  if (change?.field === 'disabled' && others.every(({ field }) => field === 'departed'))
    return change.after ? t('Disabled {name}', { name }) : t('Enabled {name}', { name });
  return t('Edited {name}: {changes}', { name, changes: changeList(event) });
}

/** Who came or went. @param {Event} event */
function memberNames({ members }) {
  const some = listed(members.nodes.map(titled));
  const n = members.totalCount - members.nodes.length;
  return n > 0 ? t('{names} and {n} more', { names: some, n }) : some;
}

/** The link that an `ExpirySet` is about. @param {Event} event */
export function linkName({ link, container, namespace, resource }) {
  if (link === 'STAND_IN') return t('Stand-in');
  if (link === 'GRANT') return t('Access to {name}', { name: accessText({ namespace, resource }) });
  return t('Member of {name}', { name: nameOf(container) });
}

/** @param {string} name @param {unknown} before @param {unknown} after */
function addedOrRemoved(name, before, after) {
  if (!before) return t('Added {name}', { name });
  return after ? t('Changed {name}', { name }) : t('Removed {name}', { name });
}

/** @type {Record<string, (event: any) => string>} */
const WORDINGS = {
  NodeAdded: ({ node }) =>
    node.parent
      ? t('Added {name} under {target}', { name: titled(node), target: nameOf(node.parent) })
      : t('Added {name}', { name: titled(node) }),
  NodeRemoved: ({ node }) =>
    node.parent
      ? t('Removed {name}, which was under {target}', { name: titled(node), target: nameOf(node.parent) })
      : t('Removed {name}', { name: titled(node) }),
  NodeUpdated: edited,
  NodeMoved: ({ node, from, to }) =>
    t('Moved {name} from {before} to {after}', { name: titled(node), before: placeName(from), after: placeName(to) }),
  MembersAdded: (event) => t('Added {names} to {target}', { names: memberNames(event), target: titled(event.node) }),
  MembersRemoved: (event) =>
    t('Removed {names} from {target}', { names: memberNames(event), target: titled(event.node) }),
  MembershipUpdated: (event) =>
    t('{name} in {target}: {changes}', {
      name: nameOf(event.person),
      target: titled(event.unit),
      changes: changeList(event),
    }),
  RelationSet({ person, relation, oldPeople, newPeople }) {
    const values = { name: nameOf(person), before: names(oldPeople), after: names(newPeople) };
    return relation === 'SUPERIOR'
      ? t('{name} now reports to {after} (was {before})', values)
      : t('{name} now works with {after} (was {before})', values);
  },
  GrantSet({ node, oldGrant, newGrant }) {
    const values = { name: titled(node), access: accessText(newGrant ?? oldGrant) };
    if (!oldGrant) return t('Granted {access} to {name}', values);
    return newGrant ? t('Changed the grant of {name} to {access}', values) : t('Revoked {access} from {name}', values);
  },
  ExpirySet(event) {
    const values = { name: titled(event.node), link: linkName(event) };
    return event.newEnd
      ? t('Set the end date for {name} ({link}) to {time}', { ...values, time: formatTime(event.newEnd) })
      : t('Cleared the end date for {name} ({link})', values);
  },
  MergeSet({ node, into, merged }) {
    const values = { name: titled(node), target: nameOf(into) };
    return merged ? t('Merged {name} into {target}', values) : t('Separated {name} from {target} again', values);
  },
  ReviewerTableSet: ({ oldTable, newTable }) =>
    addedOrRemoved(t('reviewer table {name}', { name: (newTable ?? oldTable).name }), oldTable, newTable),
  SiteSet: ({ oldSite, newSite }) =>
    addedOrRemoved(t('site {name}', { name: (newSite ?? oldSite).title }), oldSite, newSite),
  PrivateFieldsSet: ({ oldFields, newFields }) =>
    t('Private fields: {before} → {after}', {
      before: listed(oldFields.map(fieldLabel)) || '—',
      after: listed(newFields.map(fieldLabel)) || '—',
    }),
  NoticePublished: ({ recipient }) => t('Published a notice to {name}', { name: titled(recipient) }),
  PersonErased: () => t('Erased a person’s data'),
};

/** @param {Event} event */
export const eventText = (event) => WORDINGS[event.__typename]?.(event) ?? event.summary;
