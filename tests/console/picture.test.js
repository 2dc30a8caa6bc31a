import assert from 'node:assert/strict';
import { clerks, draftPlan, shops } from './fixtures.js';
import { item, job, scenario, shows } from './harness.js';
import { SETTINGS, userOf } from './user.js';

/** @import { Page } from 'playwright-core' */
/** @import { Setting, User } from './user.js' */

/** @param {Page} page */
const atDesk = (page) => userOf(page, /** @type {Setting} */ (SETTINGS[0]));

/**
 * Opens an SVG file on its own, as another program would. It throws unless the file is well-formed XML.
 * @param {User} user @param {Buffer} bytes
 */
async function opened(user, bytes) {
  const page = await user.page.context().newPage();
  await page.goto(`data:image/svg+xml;base64,${bytes.toString('base64')}`);
  const found = await page.evaluate(() => {
    const groups = [...document.querySelectorAll('g')];
    /** @param {Element | null | undefined} element */
    const boxOf = (element) => /** @type {DOMRect} */ (element?.getBoundingClientRect().toJSON());
    return {
      tags: [...new Set([...document.querySelectorAll('*')].map(({ localName }) => localName))].sort(),
      size: ['width', 'height'].map((name) => Number(document.documentElement.getAttribute(name))),
      background: groups[0]?.firstElementChild?.getAttribute('fill'),
      headings: [...(groups[1]?.children ?? [])].map((text) => text.textContent),
      cards: groups.slice(3, -1).map((card) => ({
        texts: [...card.querySelectorAll('text')].map((text) => text.textContent ?? ''),
        stroke: card.firstElementChild?.getAttribute('stroke'),
        box: boxOf(card.firstElementChild),
        nameBox: boxOf(card.querySelector('text')),
      })),
    };
  });
  await page.close();
  assert.deepEqual(found.tags, ['g', 'path', 'rect', 'svg', 'text', 'title']);
  return { ...found, names: found.cards.map(({ texts }) => texts[0]) };
}

/** Downloads from the open dialog. @param {User} user */
async function saveSvg(user) {
  await user.select('Format', 'SVG: can be edited');
  const { name, bytes } = await user.download(() => user.confirm('Download'));
  assert.doesNotMatch(String(bytes), /var\(|style=|class=|href=|url\(/);
  return { name, ...(await opened(user, bytes)) };
}

/** Every card lies inside the picture and clear of the others, and holds its name. @param {Awaited<ReturnType<typeof opened>>} picture */
function assertTidy({ cards, size: [width = 0, height = 0] }) {
  for (const [index, { box, nameBox, texts }] of cards.entries()) {
    assert.ok(box.left > 0 && box.top > 0 && box.right < width && box.bottom < height, `${texts[0]} is outside`);
    assert.ok(nameBox.right < box.right, `${texts[0]} overflows its card`);
    const covered = cards
      .slice(0, index)
      .find(({ box: b }) => b.left < box.right && box.left < b.right && b.top < box.bottom && box.top < b.bottom);
    assert.equal(covered, undefined, `${texts[0]} covers another card`);
  }
}

job('HR puts the chart on a slide, as SVG and as PNG', async ({ signIn }) => {
  const user = await signIn('#/chart');
  await user.press('Save as a picture');
  await user.type('Title', 'Acme: who/what');
  await user.select('Levels', 'All levels');
  await user.sees(user.dialog, 'Storage');
  await user.look('picture');
  const picture = await saveSvg(user);
  assert.match(picture.name, /^Acme-who-what-\d{4}-\d\d-\d\d\.svg$/);
  assert.deepEqual(picture.names, ['Acme', 'Engineering', 'Platform', 'Storage', 'Sales']);
  assert.deepEqual(picture.cards[0]?.texts, ['Acme', 'Cora Vance', '5']);
  assert.equal(picture.headings[0], 'Acme: who/what');
  assert.match(picture.headings[1] ?? '', new RegExp(user.t('As of {date}', { date: '.*\\d{4}' })));
  assert.deepEqual([picture.size, picture.background], [[1280, 720], '#ffffff']);
  assertTidy(picture);

  await user.press('Save as a picture');
  await user.select('Format', 'PNG: an image');
  const { bytes } = await user.download(() => user.confirm('Download'));
  const pixels = await user.page.evaluate(async (base64) => {
    const image = await createImageBitmap(new Blob([Uint8Array.from(atob(base64), (byte) => byte.charCodeAt(0))]));
    const { width, height } = image;
    const pen = new OffscreenCanvas(width, height).getContext('2d');
    pen?.drawImage(image, 0, 0);
    // Below the title and above the key.
    const middle = pen?.getImageData(0, height / 4, width, height / 2).data ?? [];
    return { width, height, corner: [...middle.slice(0, 4)], hasCards: middle.some((channel) => channel < 60) };
  }, bytes.toString('base64'));
  assert.deepEqual(pixels, { width: 2560, height: 1440, corner: [255, 255, 255, 255], hasCards: true });
});

scenario('a picture holds those behind “Show more”, and any name as text', async ({ open, apply }) => {
  const names = ['<b>R&D</b> "x" ]]>', 'Odd\uFFFFsign', 'Wolfgang '.repeat(12).trim(), '欧阳'.repeat(30)];
  await apply([...names.map((name) => ({ createPerson: { name, superior: 'sam' } })), ...clerks(130, 'sam')]);
  const user = atDesk(await open('#/chart?by=people&select=person:sam'));
  await item(user.page, 'Sam Reed').waitFor();
  await user.press('Save as a picture');
  await user.tick('Only from Sam Reed down');
  await shows(user.dialog, /135 cards.* hard to read/);
  const picture = await saveSvg(user);
  assert.deepEqual(picture.names.slice(0, 3), ['Sam Reed', names[0], 'Odd\uFFFDsign']);
  assert.match(picture.names[3] ?? '', /^Wolfgang Wolfgang.*…$/);
  assert.match(picture.names[4] ?? '', /^(欧阳){4,}欧?…$/);
  assert.deepEqual([picture.names.length, picture.names.at(-1)], [135, 'Clerk 130']);
  assertTidy(picture);

  await apply([{ createPerson: { name: 'Nia Bell' } }]);
  await user.press('Save as a picture');
  await user.select('Levels', 'All levels');
  const everyone = await saveSvg(user);
  assert.deepEqual([everyone.names.length, everyone.names.slice(-2)], [141, ['No manager', 'Nia Bell']]);
  assertTidy(everyone);
});

scenario('a picture of a plan or a comparison has its colours, and names it', async ({ open, apply, server }) => {
  const plan = await draftPlan(server, 'Spring', [{ moveUnit: { id: 'storage', parent: 'sales' } }]);
  const user = atDesk(await open(`#/chart?plan=${plan}`));
  await user.press('Save as a picture');
  await user.select('Layout', 'Top to bottom');
  const planned = await saveSvg(user);
  assert.match(planned.headings[1] ?? '', /^With the plan “Spring”/);
  const moved = planned.cards.find(({ texts }) => texts[0] === 'Storage');
  assert.deepEqual([moved?.texts, moved?.stroke], [['Storage', 'from Platform', '1', 'Moved'], '#9c5a00']);
  assertTidy(planned);

  await apply([{ createUnit: { name: 'Legal', parent: 'acme' } }]);
  await apply([{ createUnit: { name: 'Later', parent: 'acme' } }]);
  await user.page.goto(`${server.url}/#/chart?from=1&at=2`);
  await item(user.page, 'Legal').waitFor();
  await user.press('Save as a picture');
  await user.select('Levels', '2 levels');
  const compared = await saveSvg(user);
  assert.match(compared.headings[1] ?? '', /Revision 2 · Changes since/);
  assert.deepEqual(
    compared.cards.map(({ texts }) => texts),
    [
      ['Acme', 'Cora Vance', '5'],
      ['Engineering', 'Eli Stone', '3', '+1'],
      ['Sales', 'Sam Reed', '1'],
      ['Legal', '0', 'Added'],
    ],
  );
});

scenario('a picture that is too large says why, and what to choose', async ({ open, apply }) => {
  await apply([...shops(200), ...clerks(5000, 'sam')]);
  const user = atDesk(await open('#/chart'));
  await user.press('Save as a picture');
  await user.select('Levels', 'All levels');
  await user.select('Layout', 'Top to bottom');
  await user.press('Download');
  await shows(user.dialog, /larger than a browser can draw as a PNG\. Choose SVG/);
  assert.equal((await saveSvg(user)).cards.length, 205);

  await user.page.getByRole('link', { name: 'Reporting lines' }).click();
  await item(user.page, 'Cora Vance').waitFor();
  await user.press('Save as a picture');
  await user.select('Levels', 'All levels');
  await shows(user.dialog, /holds up to 5,000 cards/);
  assert.ok(await user.dialog.getByRole('button', { name: 'Download' }).isDisabled());
});
