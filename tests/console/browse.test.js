import assert from 'node:assert/strict';
import { becomes, card, item, press, scenario, shows } from './harness.js';

scenario('the chart shows chiefs and headcounts, and expands, pans and zooms', async ({ open }) => {
  const page = await open();
  await shows(item(page, 'Engineering'), /Engineering Eli Stone 3/);
  assert.equal(await item(page, 'Storage').count(), 0);
  await item(page, 'Platform').locator('.toggle').click();
  await shows(item(page, 'Storage'), /Storage 1/);

  const box = async () => (await item(page, 'Acme').boundingBox()) ?? assert.fail('Acme is not drawn');
  const before = await box();
  await page.mouse.move(600, 160);
  await page.mouse.down();
  await page.mouse.move(640, 190, { steps: 2 });
  await page.mouse.up();
  await becomes(async () => [(await box()).x - before.x, (await box()).y - before.y].map(Math.round), [40, 30]);
  await press(page, 'Zoom in');
  await becomes(async () => Math.round(((await box()).width / before.width) * 100), 125);

  await page.getByRole('link', { name: 'Reporting lines' }).click();
  await shows(item(page, 'Cora Vance'), /Chief Executive 4/);
  assert.equal(await item(page, 'Pia Holt').getAttribute('aria-level'), '3');
});

scenario(
  'a large tree loads and draws only what is in view, and an address finds any unit in it',
  async ({ open, apply }) => {
    const branches = Array.from({ length: 1200 }, (_, n) => ({
      createUnit: { id: `b${n}`, name: `Branch ${n}`, parent: 'sales' },
    }));
    await apply([...branches, { createUnit: { id: 'kiosk', name: 'Kiosk', parent: 'b1100' } }]);
    const page = await open('#/outline');
    await item(page, 'Sales').locator('.toggle').click();
    await item(page, 'Branch 0').waitFor();
    await page.getByRole('tree').press('End');
    await page.getByRole('tree').press('End');
    await shows(page.getByRole('tree'), /Show more \(1,100 left\)/);

    for (const view of ['outline', 'chart']) {
      await page.evaluate((hash) => (location.hash = hash), `#/${view}?select=unit:kiosk`);
      await page.getByRole('tree', { name: view }).waitFor();
      await item(page, 'Kiosk').click({ trial: true });
      assert.equal(await item(page, 'Kiosk').getAttribute('aria-selected'), 'true');
      assert.ok((await page.getByRole('treeitem').count()) < 60);
    }
  },
);

scenario('search follows each keystroke, and a person’s page says why', async ({ open }) => {
  const page = await open();
  await page.keyboard.press('/');
  await page.keyboard.type('zhangs');
  await shows(page.getByRole('option'), /张三 工程师 · Storage/);
  await page.keyboard.press('Enter');
  await shows(card(page, 'Memberships'), /Storage 工程师 Primary/);
  assert.equal(new URL(page.url()).hash, '#/person/san');

  await page.reload();
  await shows(card(page, 'All groups, and why'), /Deployers Through Storage Platform Engineering Builders/);
  await shows(card(page, 'Reporting line'), /Cora Vance .* Eli Stone .* Pia Holt .* Line manager/);
  await shows(card(page, 'Resources'), /cloud \/ production Who has had this\? deploy Deployers/);
  await shows(card(page, 'Who reviews this person?'), /Leave .* Eli Stone Rule 2 covers Acme and names: Nearest chief/);
  await shows(card(page, 'History'), /Revision 1 Founding/);

  await card(page, 'Resources').getByRole('link', { name: 'Deployers' }).click();
  await shows(card(page, 'Everyone in it'), /Eli Stone .* Pia Holt .* 张三/);
  await page.goBack();
  await card(page, 'Memberships').getByRole('link', { name: 'Storage' }).click();
  await shows(card(page, 'Members'), /张三/);
});

scenario('the people list filters, and keeps its filter in the address', async ({ open }) => {
  const page = await open('#/people');
  await shows(page.getByRole('table'), /5 people/);
  await page.getByRole('searchbox').fill('holt');
  await shows(page.getByRole('table'), /^1 person .* Pia Holt Engineer Platform Eli Stone ?$/);
  await page.reload();
  await shows(page.getByRole('table'), /^1 person/);
});

scenario('a wrong address says what to do', async ({ open }) => {
  const page = await open('#/person/nobody');
  const main = page.getByRole('main');
  await shows(
    main,
    /Nothing has the ID “nobody”.*Search for its name.*History Filter by date and kind No changes here/,
  );
  for (const [hash, advice] of /** @type {const} */ ([
    ['#/nowhere', /no such page.*Open the chart/],
    ['#/chart?at=soon', /neither a revision nor a day.*Back to now/],
    ['#/chart?at=99', /revision 99.*Back to now/],
  ])) {
    await page.evaluate((target) => (location.hash = target), hash);
    await shows(main, advice);
  }
  await page.getByRole('link', { name: 'Back to now' }).click();
  await item(page, 'Acme').waitFor();
});

scenario('it speaks Chinese, turns dark, and fits a phone', async ({ open }) => {
  const page = await open('', {
    locale: 'zh-CN',
    viewport: { width: 390, height: 780 },
    isMobile: true,
    hasTouch: true,
  });
  await item(page, 'Acme').tap();
  await page.getByRole('link', { name: '打开' }).tap();
  await shows(card(page, '成员'), /Cora Vance .* 负责人/);

  for (const view of [
    'chart',
    'outline',
    'people',
    'groups',
    'reviewers',
    'history',
    'transfer',
    'explorer',
    'person/san',
  ]) {
    await page.evaluate((hash) => (location.hash = hash), `#/${view}`);
    await becomes(() => page.locator('.loading:visible').count(), 0);
    assert.equal(
      await page.getByRole('main').evaluate((main) => main.scrollWidth),
      390,
      `${view} is wider than the phone`,
    );
  }

  const background = () => page.evaluate(() => getComputedStyle(document.body).backgroundColor);
  assert.equal(await background(), 'rgb(246, 247, 250)');
  await press(page, '更多');
  await page.getByRole('menuitem', { name: '切换浅色或深色' }).tap();
  await press(page, '更多');
  await page.getByRole('menuitem', { name: 'English' }).tap();
  await card(page, 'Memberships').waitFor();
  assert.equal(await background(), 'rgb(15, 17, 23)');
});
