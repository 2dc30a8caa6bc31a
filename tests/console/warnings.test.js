import assert from 'node:assert/strict';
import { choose, confirm, press, scenario, shows } from './harness.js';

scenario('a preview shows the warnings of its write', async ({ open, server }) => {
  const page = await open('#/person/cora');
  await choose(page, 'Actions for Cora Vance', 'Remove…');
  await shows(page.getByRole('dialog').getByRole('list', { name: 'Warnings' }), /Cora Vance.*no manager/);
  assert.equal((await server.graphql('{ revision }')).revision, 1);
});

scenario('a write with no preview leaves its warnings on show until they are dismissed', async ({ open, apply }) => {
  await apply([{ updatePerson: { id: 'sam', name: '<i>Sam</i>', email: 'desk@acme.example' } }]);
  const page = await open('#/person/pia');
  await page.clock.install();
  const warnings = page.getByRole('list', { name: 'Warnings' });
  await press(page, 'Edit');
  await page.getByLabel('E-mail').fill('desk@acme.example');
  await confirm(page, 'Save');
  await shows(warnings, /<i>Sam<\/i>.* both have the address desk@acme\.example/);

  await page.mouse.move(0, 0);
  await page.clock.fastForward(13_000);
  await press(page.locator('.toast', { has: warnings }), 'Dismiss');
  await warnings.waitFor({ state: 'detached' });
});

scenario('a new unit’s warnings are shown', async ({ open }) => {
  const page = await open('#/unit/acme');
  await press(page, 'New unit');
  await page.getByLabel('Name', { exact: true }).fill('Field sales');
  await page.getByLabel('ID', { exact: true }).fill('SALES');
  await confirm(page, 'Add');
  await shows(page.getByRole('list', { name: 'Warnings' }), /differ only in letter case/);
});
