import { kindOf } from '../api/directory.js';
import { t } from '../app/i18n.js';
import { language } from '../app/preferences.js';
import { href } from '../app/router.js';
import { badge } from './controls.js';
import { h } from './dom.js';
import { icon } from './icons.js';

/** @import { Content } from './dom.js' */
/** @import { GroupKind, Listed, Ref } from '../api/types.js' */

/** Hues that stay apart from each other, in light and in dark. */
const HUES = [275, 195, 25, 150, 320, 245, 65, 355];
const GROUP_ICONS = /** @type {const} */ ({ GROUP: 'group', JOB: 'job', ROLE: 'role', LICENSE: 'key' });

/** @type {Record<GroupKind, string>} */
export const GROUP_KINDS = { GROUP: t('Group'), JOB: t('Job'), ROLE: t('Role'), LICENSE: t('Licence') };
export const UNIT_KINDS = { DEPARTMENT: t('Department'), COMPANY: t('Company') };

/** @param {number} index */
export const hueAt = (index) => HUES[index % HUES.length] ?? 0;

/** @param {string} text */
function hueOf(text) {
  let hash = 0;
  for (const character of text) hash = (hash * 31 + (character.codePointAt(0) ?? 0)) % 9973;
  return hueAt(hash);
}

/** The name in the console's language, when the node has one. @param {Ref} node */
export function nameOf(node) {
  return (
    node.translations?.find(({ locale, name }) => name && locale.toLowerCase().startsWith(language))?.name ?? node.name
  );
}

/** @param {Ref} node */
export function kindLabel(node) {
  if (node.groupKind) return GROUP_KINDS[node.groupKind];
  return node.unitKind ? UNIT_KINDS[node.unitKind] : t('Person');
}

/** @param {Listed} node */
export const primaryOf = (node) => node.memberships?.find(({ primary }) => primary);

/** What tells a node from its namesakes. @param {Listed} node */
export function contextOf(node) {
  const place = primaryOf(node)?.unit ?? node.parent ?? node.unit;
  return [primaryOf(node)?.jobTitle, place && nameOf(place)].filter(Boolean).join(' · ') || node.email || '';
}

/** Initials, never a photo: the console fetches nothing from elsewhere. @param {string} name */
export function personAvatar(name) {
  const firsts = (name.match(/[\p{L}\p{N}][\p{L}\p{N}\p{M}'’]*/gu) ?? ['?']).map((word) => [...word][0] ?? '');
  const single = firsts.length === 1 || /\p{Script=Han}/u.test(firsts.join(''));
  const initials = single ? firsts[0] : `${firsts[0]}${firsts.at(-1)}`;
  return h('span', {
    class: 'avatar round',
    'aria-hidden': 'true',
    'data-initials': initials?.toUpperCase(),
    vars: { hue: hueOf(name) },
  });
}

/** @param {Ref} node */
export function avatar(node) {
  if (node.__typename === 'Person') return personAvatar(node.name);
  const symbol = node.groupKind ? GROUP_ICONS[node.groupKind] : node.unitKind === 'COMPANY' ? 'company' : 'unit';
  return h(
    'span',
    {
      class: 'avatar',
      vars: { hue: hueAt(node.groupKind ? 1 + Object.keys(GROUP_ICONS).indexOf(node.groupKind) : 0) },
    },
    icon(symbol),
  );
}

/** @param {Ref} node */
export const nodeHref = (node) => href(kindOf(node), {}, node.id);

/** @param {Ref} node */
export const nodeLink = (node) => h('a', { class: 'name', href: nodeHref(node) }, nameOf(node));

/** @param {Ref} node */
export const chip = (node) =>
  h('a', { class: 'chip', href: nodeHref(node) }, avatar(node), h('span', {}, nameOf(node)));

/** @param {Ref[]} nodes */
export const chips = (nodes) => h('div', 'chips', nodes.map(chip));

/** Nodes as the steps of a path. @param {Ref[]} nodes */
export const trail = (nodes) =>
  h(
    'span',
    'trail',
    nodes.map((node, index) => [index > 0 && icon('chevron'), nodeLink(node)]),
  );

/** @param {Listed} node @param {Content} [detail] */
export function identity(node, detail = contextOf(node)) {
  return h(
    'div',
    'identity grow',
    avatar(node),
    h(
      'div',
      'lines',
      h('span', {}, nodeLink(node), node.disabled && badge(t('Disabled'))),
      detail && h('small', {}, detail),
    ),
  );
}

/** One row of a list of nodes. @param {Listed} node @param {Content} [detail] @param {Content[]} trailing */
export const nodeRow = (node, detail, ...trailing) => h('li', {}, identity(node, detail), ...trailing);
