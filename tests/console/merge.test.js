import assert from 'node:assert/strict';
import { card, choose, confirm, pick, press, scenario, shows } from './harness.js';

scenario('a merge of people leads to the one who stays, and shows in the history', async ({ open, apply, server }) => {
  await apply([{ createPerson: { id: 'pholt', name: 'P. Holt', unit: 'sales', mobile: '0700' } }]);
  const page = await open('#/person/pholt');
  await choose(page, 'Actions for P. Holt', 'Merge into…');
  await pick(page, 'Merge into', 'Pia Holt');
  await press(page, 'Preview');
  await shows(page.getByRole('dialog', { name: 'Merge P. Holt (pholt) into Pia Holt (pia)' }), /Joins Sales/);
  await confirm(page, 'Merge');
  await page.waitForURL(/#\/person\/pia$/);
  assert.deepEqual(await server.graphql('{ pia: person(id: "pia") { mobile } pholt: person(id: "pholt") { id } }'), {
    pia: { mobile: '0700' },
    pholt: null,
  });
  await shows(card(page, 'History'), /Revision 3/);
  await page.goto(`${server.url}/#/changes?from=2&at=3`);
  await shows(page.getByRole('main'), /P\. Holt Person Removed/);
});

scenario('a merge’s own event is listed', async ({ open, apply }) => {
  await apply([{ createPerson: { id: 'a', name: 'Ann A' } }, { createPerson: { id: 'b', name: 'Ann B' } }]);
  await apply([{ mergePeople: { from: 'a', into: 'b' } }]);
  await shows((await open('#/history')).locator('.commits'), /Revision 3 .*merged/i);
});

scenario('a unit merges into another, but not into one inside it', async ({ open, server }) => {
  const page = await open('#/chart?select=unit:platform');
  const dialog = page.getByRole('dialog');
  /** @param {string} target */
  async function preview(target) {
    await choose(page, 'Actions for Platform', 'Merge into…');
    await pick(dialog, 'Merge into', target);
    await press(dialog, 'Preview');
  }
  await preview('Storage');
  await shows(dialog, /That would make a loop/);
  assert.ok(await dialog.getByRole('button', { name: 'Merge', exact: true }).isDisabled());
  await confirm(page, 'Cancel');

  await preview('Sales');
  await shows(dialog, /Pia Holt.*Loses cloud/);
  await confirm(page, 'Merge');
  await shows(page.getByRole('complementary', { name: 'Details' }), /Sales .*Pia Holt/);
  assert.equal((await server.graphql('{ unit(id: "storage") { parent { id } } }')).unit.parent.id, 'sales');
});
