import assert from 'node:assert/strict';
import { readFile } from 'node:fs/promises';
import { becomes, card, confirm, press, scenario, shows } from './harness.js';

/** @import { Page } from 'playwright-core' */

/** @param {Page} page */
const period = (page) => card(page, 'Members during the period');

/** @param {Page} page */
const names = (page) => period(page).locator('.tenure > .identity').allInnerTexts();

/** @param {Page} page @param {string} button */
async function download(page, button) {
  const [file] = await Promise.all([page.waitForEvent('download'), press(period(page), button)]);
  return { name: file.suggestedFilename(), bytes: await readFile(await file.path()) };
}

/** @param {'addToGroup' | 'removeFromGroup'} change @param {string} person */
const builder = (change, person) => ({ [change]: { group: 'builders', entries: [{ person }] } });

scenario(
  'a period lists the payment approver who came and went inside it, on the page and in its reports',
  async ({ open }) => {
    const page = await open('#/group/payment-approvers?from=50&at=100');
    await becomes(() => names(page), ['Elena Petrova', 'Martin Cole', 'Oliver Grant', 'Leila Amari']);
    const rows = period(page).getByRole('listitem');
    await shows(rows.first(), /From Already a member at the start Until Still a member at the end/);
    await shows(rows.last(), /From \d.* Revision 60 .* Until \d.* Revision 80 .* Through Payment approvers/);

    const csv = await download(page, 'Download CSV');
    assert.equal(csv.name, 'orgline-members-payment-approvers-r50-to-r100.csv');
    assert.equal(String(csv.bytes).trim().split('\n').length, 5);
    assert.match(String(csv.bytes), /Leila Amari/);
    const workbook = await download(page, 'Download Excel');
    assert.match(workbook.name, /\.xlsx$/);
    assert.equal(String(workbook.bytes.subarray(0, 2)), 'PK');

    await rows.last().getByRole('link', { name: 'Revision 80' }).click();
    await shows(page.getByRole('main'), /What changed.*Leila Amari Member of Payment approvers Removed/);
  },
  'demo',
);

scenario(
  'a period of days takes in the whole of its first day',
  async ({ open, server }) => {
    const { commit } = await server.graphql('{ commit(revision: 80) { time } }');
    const lastDayInRole = commit.time.slice(0, 10);
    const page = await open('#/group/payment-approvers');
    await press(card(page, 'Members'), 'During a period…');
    assert.equal(await period(page).count(), 0);
    await page.getByLabel('First day').fill(lastDayInRole);
    await page.getByLabel('Last day').fill('2001-01-01');
    await press(page, 'Show');
    await shows(page.getByRole('dialog'), /ends before it starts/);
    await page.getByLabel('Last day').fill(lastDayInRole);
    await confirm(page, 'Show');
    await shows(period(page), /Leila Amari From Already a member at the start Until .* Revision 80/);
    assert.match(String((await download(page, 'Download CSV')).bytes), /Leila Amari/);

    const nextDay = new Date(Date.parse(lastDayInRole) + 86_400_000).toISOString().slice(0, 10);
    await page.goto(`${server.url}/#/group/payment-approvers?from=${nextDay}&at=${nextDay}`);
    await shows(period(page), /^(?!.*Leila Amari).*Martin Cole/);
  },
  'demo',
);

scenario('each time as a member has its commits and its chain, and follows new commits', async ({ open, apply }) => {
  await apply([builder('addToGroup', 'sam')], '<b>Cover</b>');
  await apply([builder('removeFromGroup', 'sam')], 'Cover ended');
  const page = await open('#/group/deployers?from=1');
  /** @param {string} name */
  const row = (name) => period(page).getByRole('listitem').filter({ hasText: name });
  await shows(row('Pia Holt'), /Through Platform Engineering Builders Deployers/);
  await apply([builder('addToGroup', 'sam')], 'For good');
  await shows(
    row('Sam Reed'),
    /Revision 2 .*<b>Cover<\/b> Until .* Revision 3 .*Cover ended .* Revision 4 .*For good Until Still a member/,
  );
});

scenario('a unit that is gone still lists its members, page by page', async ({ open, apply }) => {
  await apply(Array.from({ length: 45 }, (_, n) => ({ createPerson: { name: `Temp ${n}`, unit: 'storage' } })));
  await apply([{ removeUnit: { id: 'storage', recursive: true } }]);
  const page = await open('#/unit/storage?from=1');
  await shows(period(page), /46 people were members/);
  await press(period(page), 'Show more (26 left)');
  await press(period(page), 'Show more (6 left)');
  await becomes(async () => new Set(await names(page)).size, 46);
});

scenario('the chart’s comparison leads to a unit’s members during it', async ({ open, apply }) => {
  await apply([{ moveUnit: { id: 'storage', parent: 'sales' } }]);
  await apply([{ moveUnit: { id: 'storage', parent: 'platform' } }]);
  const page = await open('#/chart?from=1&select=unit:sales');
  await page.getByRole('link', { name: 'Members during the period' }).click();
  await becomes(() => names(page), ['Sam Reed', '张三']);
});

scenario('a period shows the server’s warnings, and its refusal', async ({ open, server }) => {
  const page = await open('#/unit/sales?from=2001-01-01');
  await shows(
    period(page).getByRole('list', { name: 'Warnings' }),
    /The history begins on \d.* Nothing is recorded of the time before/,
  );
  await becomes(() => names(page), ['Sam Reed']);
  await page.goto(`${server.url}/#/unit/sales?from=2001-01-01&at=2002-01-01`);
  await shows(period(page), /^(?!.*were members).*ends before the history begins, on \d/);
});

scenario('a token without AUDIT is offered no period', async ({ open, server }) => {
  const page = await open('#/unit/sales?from=1', { token: (await server.createToken(['READ'])).secret });
  await shows(card(page, 'Members'), /Sam Reed/);
  assert.doesNotMatch(await page.getByRole('main').innerText(), /period/i);
});
