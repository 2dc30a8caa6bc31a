import assert from 'node:assert/strict';
import { becomes, card, choose, confirm, item, pick, press, scenario, shows } from './harness.js';

/** @import { Page } from 'playwright-core' */

/** @param {string} id */
const disable = (id) => ({ updatePerson: { id, disabled: true } });

/** Each row as its depth and name, with a dotted line marked. @param {Page} page */
const rows = (page) =>
  page
    .getByRole('treeitem')
    .evaluateAll((items) =>
      items
        .map(
          (row) =>
            `${row.ariaLevel} ${row.querySelector('strong')?.textContent}${row.textContent?.includes('Dotted line') ? ' dotted' : ''}`,
        )
        .sort(),
    );

scenario('the reporting lines close over a disabled manager, and keep their dotted lines', async ({ open, apply }) => {
  await apply([disable('eli'), { setRelations: { person: 'san', superiors: ['pia', 'cora', 'sam'] } }]);
  const page = await open('#/outline?by=people&select=person:san');
  const shown = ['1 Cora Vance', '2 Pia Holt', '2 Sam Reed', '2 张三 dotted', '3 张三'];
  await becomes(() => rows(page), shown);
  await shows(page.getByRole('complementary', { name: 'Details' }).locator('.trail'), /^Cora Vance Pia Holt$/);

  // Sam has a dotted line below him and nothing else.
  await item(page, 'Sam Reed').locator('.toggle').click();
  await becomes(() => rows(page), [...shown, '3 张三 dotted']);

  await apply([disable('cora')]);
  await becomes(() => rows(page), ['1 Pia Holt', '1 Sam Reed', '2 张三', '2 张三 dotted']);
});

scenario('pages name the manager who is left, and the reports that they took on', async ({ open, apply, server }) => {
  await apply([disable('eli'), { setRelations: { person: 'san', superiors: ['pia', 'cora'] } }]);
  const page = await open('#/person/cora');
  await shows(card(page, 'Direct reports'), /Pia Holt Engineer · Platform (?!Dotted).*张三 .*Dotted line$/);
  await page.goto(`${server.url}/#/person/pia`);
  await shows(card(page, 'Reporting line'), /Cora Vance .*Line manager Eli Stone ?Disabled/);
  await page.goto(`${server.url}/#/people`);
  await shows(page.getByRole('row').filter({ hasText: 'Platform' }), /Pia Holt.*Cora Vance/);
});

scenario('paging reaches every report, whether direct, taken on or dotted', async ({ open, apply }) => {
  const lines = [['cora'], ['eli'], ['sam', 'cora']];
  const people = lines.flatMap((superiors, kind) =>
    Array.from({ length: 12 }, (_, n) => [
      { createPerson: { id: `p${kind}-${n}`, name: `Person ${kind}-${n}` } },
      { setRelations: { person: `p${kind}-${n}`, superiors } },
    ]),
  );
  await apply([...people.flat(), disable('eli')]);
  const page = await open('#/person/cora');
  const reports = card(page, 'Direct reports');
  const more = reports.getByRole('button', { name: /^Show more/ });
  const count = () => reports.getByRole('listitem').count();
  await more.click();
  await becomes(async () => (await count()) >= 20, true);
  await more.click();
  await becomes(count, 38);
  assert.equal(await more.count(), 0);
});

scenario('a disabled chief is not shown as leading a unit', async ({ open, apply, server }) => {
  const page = await open('#/chart?select=unit:sales');
  const details = page.getByRole('complementary', { name: 'Details' });
  await shows(item(page, 'Sales'), /Sam Reed/);
  await shows(details, /Sam Reed.*Chief/);
  await apply([disable('sam')]);
  await shows(item(page, 'Sales'), /^(?!.*Sam Reed)/);
  await shows(details, /^(?!.*Chief)/);
  await page.goto(`${server.url}/#/unit/sales`);
  await shows(card(page, 'Members'), /Sam Reed ?Disabled(?!.*Chief)/);
  await page.goto(`${server.url}/#/person/sam`);
  await shows(card(page, 'Memberships'), /Head of Sales Primary/);
});

scenario('an offboarding is previewed, and hands over to a successor or else the manager', async ({ open, server }) => {
  const page = await open('#/person/eli');
  const state = async () =>
    server.graphql(`{
      eli: person(id: "eli") { disabled } pia: person(id: "pia") { superiors { id } }
      unit(id: "engineering") { chiefs { id } }
    }`);
  const before = await state();
  await choose(page, 'Actions for Eli Stone', 'Offboard…');
  await pick(page, 'Successor (optional)', 'Sam Reed');
  await press(page, 'Preview');
  await shows(page.getByRole('dialog', { name: 'Offboard Eli Stone, and hand over to Sam Reed' }), /Loses cloud/);
  assert.deepEqual(await state(), before);
  await confirm(page, 'Offboard');
  const eli = { disabled: true };
  assert.deepEqual(await state(), { eli, pia: { superiors: [{ id: 'sam' }] }, unit: { chiefs: [{ id: 'sam' }] } });
  await press(page, 'Undo');
  await becomes(state, before);

  await choose(page, 'Actions for Eli Stone', 'Offboard…');
  await press(page, 'Preview');
  await confirm(page, 'Offboard');
  assert.deepEqual(await state(), { eli, pia: { superiors: [{ id: 'cora' }] }, unit: { chiefs: [] } });
});
