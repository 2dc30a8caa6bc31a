import assert from 'node:assert/strict';
import { test } from 'node:test';
import { chineseCodes } from '../../crates/orgline-server/console/app/chinese-codes.js';
import { choose, confirm, press, scenario, shows } from './harness.js';
import { readPage } from './markdown.js';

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

scenario('in Chinese, a warning and a refusal lead with what they mean', async ({ open }) => {
  const page = await open('#/person/cora', { locale: 'zh-CN' });
  await choose(page, 'Cora Vance的操作', '删除…');
  await shows(page.getByRole('dialog').locator('.warnings'), /^有人将没有上级。.*Cora Vance.*no manager/);

  const other = await open('#/unit/acme', { locale: 'zh-CN' });
  await press(other, '新建部门');
  await other.getByLabel('名称', { exact: true }).fill('Field sales');
  await other.getByLabel('ID', { exact: true }).fill('sales');
  await press(other.getByRole('dialog'), '添加');
  await shows(other.getByRole('dialog').getByRole('alert'), /^ID、登录名、编码或外部 ID 已被占用。.*sales/);
});

test('every code of an error or a warning in the manual has its meaning in Chinese', async () => {
  const pages = await Promise.all(['api', 'audit', 'warnings'].map((name) => readPage(`docs/${name}.md`)));
  const entries = pages.join('\n').match(/^[|-] `[A-Z_]+`(, `[A-Z_]+`)*/gm) ?? [];
  const codes = entries.flatMap((entry) => entry.match(/[A-Z_]+/g) ?? []);
  assert.deepEqual([...new Set(codes)].sort(), [...chineseCodes.keys()].sort());
});
