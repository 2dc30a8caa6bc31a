// Just enough of GraphQL's syntax to colour a document and to know what may be typed at a place in it.

import { h } from '../ui/dom.js';

const TOKEN =
  /(?<comment>#.*)|(?<string>"""[^]*?(?:"""|$)|"(?:\\.|[^"\\\n])*"?)|(?<number>-?\d[\d.eE+-]*)|(?<variable>[$@]\w*)|(?<name>\w+)|(?<space>[\s,]+)|(?<mark>\.\.\.|[^])/g;
const KEYWORDS = new Set(['query', 'mutation', 'subscription', 'fragment', 'on', 'true', 'false', 'null']);
/** Past this many characters a text is shown plain: a span for each token would stall the page. */
const LONGEST_COLOURED = 200_000;

/** @typedef {{ kind: string, text: string }} Token */

/** @param {string} source @returns {Token[]} */
export function tokensOf(source) {
  return [...source.matchAll(TOKEN)].map((match) => ({
    text: match[0],
    kind: Object.entries(match.groups ?? {}).find(([, text]) => text)?.[0] ?? '',
  }));
}

/** GraphQL or JSON, in colour. @param {string} source */
export function highlight(source) {
  if (source.length > LONGEST_COLOURED) return source;
  return tokensOf(source).map(({ kind, text }, index, tokens) => {
    const style =
      tokens[index + 1]?.text === ':' && kind !== 'variable' ? 'key' : KEYWORDS.has(text) ? 'keyword' : kind;
    return ['space', 'name'].includes(style) ? text : h('span', `token-${style}`, text);
  });
}

/**
 * The operations of a document, each with the offset at which it ends.
 * @param {string} source @returns {{ type: string, name: string | undefined, end: number }[]}
 */
export function operationsOf(source) {
  const operations = [];
  let [depth, end] = [0, 0];
  /** @type {string[]} */
  let words = [];
  for (const { kind, text } of tokensOf(source)) {
    end += text.length;
    if (kind === 'name' && depth === 0) words.push(text);
    if (text === '{' || text === '(') depth++;
    if ((text === '}' || text === ')') && --depth === 0 && text === '}') {
      if (words[0] !== 'fragment') operations.push({ type: words[0] ?? 'query', name: words[1], end });
      words = [];
    }
  }
  return operations;
}
