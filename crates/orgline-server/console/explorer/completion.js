import { bareName } from './schema.js';
import { tokensOf } from './tokens.js';

/** @import { Member, Schema } from './schema.js' */
/** @typedef {{ members: Member[], last?: Member, input: boolean }} Level what an open bracket may hold, and the last of it that was named */

/**
 * What may stand at the end of an unfinished document.
 * @param {Schema} schema @param {string} source up to the start of the word that is being typed
 * @returns {Member[]}
 */
export function candidates({ types, roots }, source) {
  /** @param {string | undefined} name */
  const membersOf = (name) => types.get(name ?? '')?.members ?? [];
  const all = tokensOf(source);
  const last = all.at(-1);
  if (last?.kind === 'comment' || last?.kind === 'variable' || last?.kind === 'string') return [];
  const tokens = all.filter(({ kind }) => kind !== 'space' && kind !== 'comment');
  /** @type {Level[]} */
  const levels = [];
  let root = roots.query;

  tokens.forEach(({ kind, text }, index) => {
    const level = levels.at(-1);
    const inner = () =>
      tokens[index - 2]?.text === 'on' ? tokens[index - 1]?.text : level ? bareName(level.last?.type) : root;
    if (text === '{') levels.push({ members: membersOf(inner()), input: level?.input ?? false });
    else if (text === '(') levels.push({ members: level?.last?.args ?? [], input: true });
    else if (text === '}' || text === ')') {
      levels.pop();
      if (text === '}' && !levels.length) root = roots.query;
    } else if (kind === 'name' && !level && Object.hasOwn(roots, text)) root = roots[text];
    else if (kind === 'name' && level)
      level.last = level.members.find(({ name }) => name === text) ?? (level.input ? level.last : undefined);
  });

  const [level, previous] = [levels.at(-1), tokens.at(-1)?.text];
  if (previous === 'on') return [...types.values()].filter(({ kind }) => kind === 'OBJECT' || kind === 'INTERFACE');
  if (!level) return [...Object.keys(roots), 'fragment'].map((name) => ({ name, description: null }));
  if (!level.input || (previous !== ':' && previous !== '[')) return level.members;
  const wanted = types.get(bareName(level.last?.type));
  return wanted?.kind === 'ENUM' ? wanted.members : [];
}
