// Reads the manual's pages for the tests that hold them to the product.
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));

const FENCED = /^```(.*)\n([^]*?)^```$/gm;

/** @param {string} path from the root of the repository */
export const readPage = (path) => readFile(join(ROOT, path), 'utf8');

/** A page without its fenced blocks. @param {string} page */
export const proseOf = (page) => page.replace(FENCED, '');

/** A page's fenced blocks, each with the prose since the block before. @param {string} page */
export function blocksOf(page) {
  const blocks = [];
  let end = 0;
  for (const match of page.matchAll(FENCED)) {
    const [whole, language = '', text = ''] = match;
    blocks.push({ lead: page.slice(end, match.index).trim(), language, text });
    end = match.index + whole.length;
  }
  return blocks;
}
