import assert from 'node:assert/strict';
import { card, choose, confirm, item, press, scenario, shows, upload } from './harness.js';

/** @import { Server } from './harness.js' */

const TOKYO = { timezoneId: 'Asia/Tokyo' };

/** A company that has been there since 2020, which leaves room for later dates. @param {Server} server */
const found = (server) =>
  server.graphql(`mutation {
    apply(
      changes: [{ createUnit: { id: "acme", name: "Acme" } }, { createPerson: { id: "pia", name: "Pia Holt", unit: "acme" } }]
      options: { effectiveAt: "2020-01-01T00:00:00Z" }
    ) { revision }
  }`);

/** @param {Server} server @returns {Promise<{ time: string, effectiveAt: string }>} */
async function latestCommit(server) {
  const { history } = await server.graphql('{ history(first: 1) { nodes { time effectiveAt } } }');
  return history.nodes[0];
}

scenario(
  'a commit that was dated back shows both dates, and another only one',
  async ({ open, apply, server }) => {
    await found(server);
    await apply([{ updatePerson: { id: 'pia', name: 'Pia Lund' } }]);
    const page = await open('#/history');
    const commits = page.locator('.commits > li');
    await shows(commits.last(), /\d{4}, \d\d:\d\d True since 1 Jan 2020, 00:00 Revision 1/);
    await shows(commits.first(), /^(?!.*True since).*Revision 2/);
    await page.getByRole('link', { name: 'Revision 1' }).click();
    await shows(card(page, 'This change'), /\d{4}, \d\d:\d\d True since 1 Jan 2020/);
    await page.goto(`${server.url}/#/unit/acme?from=0`);
    await shows(card(page, 'Members during the period'), /Pia Lund From .* True since 1 Jan 2020/);
  },
  'empty',
);

scenario('a day before the first commit gets the server’s message', async ({ open, server }) => {
  const page = await open();
  const message = page.getByRole('alert').filter({ hasText: 'is before the first commit' });
  await page.getByLabel('Go to a day').fill('2001-02-03');
  await shows(message, /2001-02-03.* is before the first commit, which was recorded at/);
  await press(card(page, 'Timeline'), 'Back to now');
  await item(page, 'Acme').waitFor();
  assert.equal(await message.count(), 0);

  await page.goto(`${server.url}/#/changes?from=2002-03-04`);
  await shows(message, /2002-03-04/);
});

scenario(
  'a form dates its commit at the start of the chosen local day, and otherwise not at all',
  async ({ open, server }) => {
    await found(server);
    const page = await open('#/person/pia', TOKYO);
    await press(page, 'Edit');
    await page.getByLabel('Location').fill('Osaka');
    await page.getByLabel('Effective from').fill('2021-04-01');
    await confirm(page, 'Save');
    assert.equal((await latestCommit(server)).effectiveAt, '2021-03-31T15:00:00Z');

    await page.goto(`${server.url}/#/unit/acme`);
    await press(page, 'New unit');
    await page.getByLabel('Name', { exact: true }).fill('Legal');
    await page.getByLabel('Effective from').fill('2022-04-01');
    await confirm(page, 'Add');
    assert.equal((await latestCommit(server)).effectiveAt, '2022-03-31T15:00:00Z');

    await press(page, 'New unit');
    await page.getByLabel('Name', { exact: true }).fill('Sales');
    await confirm(page, 'Add');
    const { time, effectiveAt } = await latestCommit(server);
    assert.equal(effectiveAt, time);
  },
  'empty',
);

scenario(
  'a preview refuses a date that does not fit, and commits one that does',
  async ({ open, server }) => {
    await found(server);
    const page = await open('#/person/pia');
    const dialog = page.getByRole('dialog');
    await choose(page, 'Actions for Pia Holt', 'Remove…');
    await shows(dialog, /1 Removed/);
    await page.getByLabel('Effective from').fill('2019-01-01');
    await shows(dialog, /cannot be dated 1 Jan 2019.*revision 1.*Choose a later day/);
    assert.ok(await dialog.getByRole('button', { name: 'Remove', exact: true }).isDisabled());
    await page.getByLabel('Effective from').fill('2023-01-01');
    await confirm(page, 'Remove');
    assert.equal((await latestCommit(server)).effectiveAt, '2023-01-01T00:00:00Z');
  },
  'empty',
);

scenario(
  'an import is previewed and committed with its date',
  async ({ open, server }) => {
    await found(server);
    const page = await open('#/transfer', TOKYO);
    const form = card(page, 'Import');
    await page.getByLabel('Effective from').fill('2019-01-01');
    await upload(page, 'id,name,email\npia,Pia Holt,pia@acme.example\n');
    await shows(form, /cannot be dated/);
    await page.getByLabel('Effective from').fill('2021-04-01');
    await shows(form, /Preview: 0 new, 1 updated/);
    await press(form, 'Import');
    await shows(form, /Imported\./);
    assert.equal((await latestCommit(server)).effectiveAt, '2021-03-31T15:00:00Z');
  },
  'empty',
);
