import { t } from '../app/i18n.js';
import { href, param } from '../app/router.js';
import { fill, h } from '../ui/dom.js';
import { icon } from '../ui/icons.js';
import { nothing } from '../ui/states.js';
import { bareName, spelled } from './schema.js';

/** @import { Member, Schema, Type } from './schema.js' */

const MOST_FOUND = 60;

/** @param {string} name @param {string} [text] */
const typeLink = (name, text = name) => h('a', { href: href('explorer', { type: name }) }, text);

/** A description, with its `quoted` names as code. @param {string | null} text */
const prose = (text) =>
  text &&
  h(
    'p',
    {},
    text.split('`').map((part, index) => (index % 2 ? h('code', {}, part) : part)),
  );

/** @param {Member} member */
const signature = ({ name, type, defaultValue }) => [
  name,
  type && [': ', typeLink(bareName(type), spelled(type))],
  defaultValue && ` = ${defaultValue}`,
];

/** @param {Member} member @param {Type} [owner] */
function memberRow(member, owner) {
  const { name, type, args = [], description } = member;
  const call = args.length > 0 && ['(', args.map((argument) => h('span', 'argument', signature(argument))), ')'];
  return h(
    'li',
    {},
    h(
      'code',
      {},
      owner && [typeLink(owner.name), '.'],
      h('b', {}, name),
      ...(call || []),
      type && [': ', typeLink(bareName(type), spelled(type))],
    ),
    prose(description),
  );
}

/** @param {Type} type */
function typePage({ name, description, members, possibleTypes }) {
  return [
    h('h2', {}, name),
    prose(description),
    possibleTypes &&
      h(
        'code',
        'row wrap',
        possibleTypes.map((type) => typeLink(type.name)),
      ),
    h(
      'ul',
      {},
      members.map((member) => memberRow(member)),
    ),
  ];
}

/** The schema's own documentation, to browse and to search. @param {Schema} schema */
export function reference({ types, roots }) {
  const content = h('div', 'content');
  const search = h('input', {
    type: 'search',
    'aria-label': t('Search the schema'),
    placeholder: t('Search the schema'),
    oninput: find,
  });

  function find() {
    const text = search.value.trim().toLowerCase();
    if (!text) return update();
    /** @param {{ name: string }} named */
    const matches = ({ name }) => name.toLowerCase().includes(text);
    const found = [...types.values()].flatMap((type) => [
      ...(matches(type) ? [() => h('li', {}, h('code', {}, typeLink(type.name)))] : []),
      ...type.members.filter(matches).map((member) => () => memberRow(member, type)),
    ]);
    fill(
      content,
      found.length
        ? h(
            'ul',
            {},
            found.slice(0, MOST_FOUND).map((row) => row()),
          )
        : nothing(t('Nothing matches')),
    );
  }

  function update() {
    search.value = '';
    const type = types.get(param('type') ?? '') ?? types.get(roots.query ?? '');
    fill(content, type && typePage(type));
    content.scrollTop = 0;
  }

  update();
  const rootLinks = Object.values(roots).map((name) => name && typeLink(name));
  return {
    element: [h('div', 'search-box', icon('search'), search), h('nav', 'row wrap', rootLinks), content],
    update,
  };
}
