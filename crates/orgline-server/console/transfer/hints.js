// The server's messages advise flags of the command line. Here each becomes a button, or the name of a control.

import { h } from '../ui/dom.js';

/** @typedef {{ flag: string, key: string | null, value: string | null }} Hint `--flag KEY=VALUE`, without its quotes */
/** @typedef {{ label: string, run?: () => unknown }} Remedy */

const WORD = String.raw`"[^"]*"|'[^']*'(?:\\''[^']*')*|[\p{Alphabetic}\p{N}_./+:-]+`;
/** A quoted cell, which stays as it is whatever it holds. */
const QUOTED = String.raw`".*?"(?=$|[\s,.;:)])`;
const FLAGS = [
  `--(?<pair>map|empty)[ =](?<key>${WORD})=(?<paired>${WORD})?`,
  `--(?<single>as|sheet|encoding|active|inactive|separator|list-separator|private|company|under)[ =](?<value>${WORD})`,
  `--(?<bare>full|skip-problems|keep-brackets|map)(?![\\w-])`,
];
const PATTERN = new RegExp(`(?<=^|[\\s(])(?:${QUOTED}|(?<verb>pass )?(?:${FLAGS.join('|')}))`, 'gu');

/** @param {string | undefined} word */
function unquoted(word) {
  if (word === undefined) return null;
  if (word.startsWith("'")) return word.slice(1, -1).replaceAll(String.raw`'\''`, "'");
  return word.startsWith('"') ? word.slice(1, -1) : word;
}

/** @param {Remedy} remedy */
const control = ({ label, run }) =>
  run ? h('button', { type: 'button', class: 'remedy', onclick: () => run() }, label) : h('b', {}, label);

/** @param {string} message @param {(hint: Hint) => Remedy} remedyFor @returns {(string | HTMLElement)[]} */
export function withoutFlags(message, remedyFor) {
  const parts = [];
  let end = 0;
  for (const match of message.matchAll(PATTERN)) {
    const { verb, pair, key, paired, single, value, bare } = match.groups ?? {};
    const flag = pair ?? single ?? bare;
    if (!flag) continue;
    // The server writes its messages in English.
    parts.push(message.slice(end, match.index), verb ? 'choose ' : '');
    parts.push(control(remedyFor({ flag, key: unquoted(key), value: unquoted(paired ?? value) })));
    end = match.index + match[0].length;
  }
  return [...parts, message.slice(end)];
}
