import assert from 'node:assert/strict';
import { existsSync, readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'node:test';
import { proseOf, readPage, ROOT } from './markdown.js';

/** @param {string} folder */
const pagesIn = (folder) =>
  readdirSync(join(ROOT, folder))
    .filter((name) => name.endsWith('.md'))
    .map((name) => join(folder, name));

/** The anchors that GitHub gives a page's headings. @param {string} path */
async function anchorsOf(path) {
  const headings = proseOf(await readPage(path)).matchAll(/^#+ (.*)/gm);
  return Array.from(headings, ([, heading = '']) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, '')
      .replaceAll(' ', '-'),
  );
}

/** @param {string} page @param {string} link */
async function resolves(page, link) {
  const [file, anchor] = link.split('#');
  const target = file ? join(dirname(page), file) : page;
  if (!existsSync(join(ROOT, target))) return false;
  return anchor === undefined || (await anchorsOf(target)).includes(anchor);
}

test('every relative link in the manual leads to a file and a heading that exist', async () => {
  const broken = [];
  let checked = 0;
  for (const page of ['.', 'docs', 'clients/js'].flatMap(pagesIn)) {
    for (const [, link = ''] of proseOf(await readPage(page)).matchAll(/\]\((?!\w+:)([^)\s]+)\)/g)) {
      checked++;
      if (!(await resolves(page, link))) broken.push(`${page}: ${link}`);
    }
  }
  assert.ok(checked > 0);
  assert.deepEqual(broken, []);
});
