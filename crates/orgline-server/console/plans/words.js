// A plan's changes in the console's language. The server's own line stands in for the rarer kinds.

import { NODE, read, readPlan } from '../api/directory.js';
import { formatDay, t } from '../app/i18n.js';
import { fieldLabel, listed } from '../time/fields.js';
import { nameOf } from '../ui/nodes.js';
import { lastMoment } from '../ui/until.js';

/** @import { Kind } from '../api/directory.js' */
/** @import { Ref } from '../api/types.js' */
/** @typedef {Record<Kind, (ids: string | string[]) => string>} Names */
/** @typedef {{ summary: string, input: Record<string, any> }} Change */

/** @param {Kind} kind @returns {(input: any, names: Names) => string} */
const removal =
  (kind) =>
  ({ id }, names) =>
    t('Remove {name}', { name: names[kind](id) });

/** @param {Kind} kind @returns {(input: any, names: Names) => string} */
const merger =
  (kind) =>
  ({ from, into }, names) =>
    t('Merge {name} into {target}', { name: names[kind](from), target: names[kind](into) });

/** @param {Kind} kind @returns {(input: any, names: Names) => string | false} */
const update =
  (kind) =>
  ({ id, ...fields }, names) => {
    const only = Object.keys(fields).join();
    const name = names[kind](id);
    if (only === 'order') return t('Change the place of {name} in the order', { name });
    if (only === 'name') return t('Rename {name} to {target}', { name, target: fields.name });
    if (only === 'disabled') return fields.disabled ? t('Disable {name}', { name }) : t('Enable {name}', { name });
    if (/^standIn(,standInUntil)?$/.test(only)) return cover(name, fields, names);
    return only !== '' && t('Edit {name}: {changes}', { name, changes: listed(Object.keys(fields).map(fieldLabel)) });
  };

/** @param {string} name @param {{ standIn: string | null, standInUntil?: string | null }} fields @param {Names} names */
function cover(name, { standIn, standInUntil }, { person }) {
  if (!standIn) return t('End the cover for {name}', { name });
  const values = { name, target: person(standIn) };
  return standInUntil
    ? t('{target} stands in for {name} until {day}', { ...values, day: formatDay(lastMoment(standInUntil)) })
    : t('{target} stands in for {name}', values);
}

/** @param {import('../app/i18n.js').Text} text @returns {(input: any, names: Names) => string | false} */
const reporting =
  (text) =>
  ({ person: id, superiors, colleagues, subordinates }, { person }) =>
    superiors?.length > 0 && !colleagues && !subordinates && t(text, { name: person(id), target: person(superiors) });

/** @type {Record<string, (input: any, names: Names) => string | false | null | undefined>} */
const WORDS = {
  createUnit: ({ name, parent }, { unit }) =>
    parent && t('Add the unit {name} under {target}', { name, target: unit(parent) }),
  createPerson: ({ name, unit: id }, { unit }) =>
    id ? t('{name} joins {target}', { name, target: unit(id) }) : t('{name} joins', { name }),
  moveUnit: ({ id, parent }, { unit }) =>
    parent
      ? t('Move {name} to {target}', { name: unit(id), target: unit(parent) })
      : t('Make {name} an organisation', { name: unit(id) }),
  moveMembers: ({ people, to }, { person, unit }) =>
    t('Move {name} to {target}', { name: person(people), target: unit(to) }),
  removeMembers: ({ people, unit: id }, { person, unit }) =>
    t('Remove {name} from {target}', { name: person(people), target: unit(id) }),
  setRelations: reporting('{name} will report to {target}'),
  addRelations: reporting('{name} will also report to {target}'),
  removeRelations: reporting('{name} will no longer report to {target}'),
  offboardPerson: ({ id, successor }, { person }) =>
    successor
      ? t('Offboard {name}, and hand over to {target}', { name: person(id), target: person(successor) })
      : t('Offboard {name}, with no successor', { name: person(id) }),
  updateUnit: update('unit'),
  updatePerson: update('person'),
  mergeUnits: merger('unit'),
  mergePeople: merger('person'),
  removeUnit: removal('unit'),
  removePerson: removal('person'),
  removeGroup: removal('group'),
};

const MOST_NAMED = 10;
const MOST_KEYS = 10_000;

/** @param {Change[]} changes @param {(key: string) => string | undefined} nameFor */
function linesOf(changes, nameFor) {
  /** @param {Kind} kind @returns {Names[Kind]} */
  const namer = (kind) => (ids) => {
    const all = [ids].flat();
    if (all.length > MOST_NAMED) return t('{n} person|{n} people', { n: all.length });
    return all.map((id) => nameFor(`${kind}:${id}`) ?? id).join(', ');
  };
  const names = { unit: namer('unit'), person: namer('person'), group: namer('group') };
  return changes.map(({ summary, input }) => {
    const [kind = '', fields] = Object.entries(input)[0] ?? [];
    return WORDS[kind]?.(fields, names) || summary;
  });
}

/** A line for each change. @param {string} id the plan's @param {Change[]} changes @param {boolean} applied */
export async function describeChanges(id, changes, applied) {
  /** @type {Set<string>} */
  const keys = new Set();
  linesOf(changes, (key) => void keys.add(key));
  const selection = `nodes(keys: $keys) { ${NODE} }`;
  /** @type {import('../api/client.js').Arguments} */
  const args = { keys: ['[String!]!', [...keys].slice(0, MOST_KEYS)] };
  const present = await read(selection, args, null);
  // A node that the plan adds has a name only there.
  const planned = applied ? present : (await readPlan(id, `directory { ${selection} }`, args)).directory;
  /** @type {Ref[]} */
  const nodes = [...planned.nodes, ...present.nodes].filter(Boolean);
  const names = new Map(nodes.map((node) => [node.key, nameOf(node)]));
  return linesOf(changes, (key) => names.get(key));
}
