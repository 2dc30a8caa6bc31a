import assert from 'node:assert/strict';
import { becomes, confirm, item, job, pick, press, scenario, shows } from './harness.js';

/** @import { Page } from 'playwright-core' */
/** @import { Stage } from './harness.js' */

/** @param {Page} page */
const listed = (page) => page.locator('tbody .identity .name').allInnerTexts();

/** @param {Stage['server']} server @param {string} list one of Acme's, or another unit's */
async function idsIn(server, list, unit = 'acme') {
  const answer = await server.graphql(`{ unit(id: "${unit}") { list: ${list} { nodes { id } } } }`);
  return answer.unit.list.nodes.map((/** @type {{ id: string }} */ { id }) => id);
}

job('many people are selected and moved in one commit', async ({ signIn, apply, server }) => {
  await apply([{ createPerson: { id: 'lone', name: 'Lee Lone' } }]);
  const user = await signIn('#/people');
  for (const name of ['Pia Holt', '张三', 'Lee Lone']) await user.tick(user.t('Select {name}', { name }));
  await user.sees(user.main, user.t('{n} selected', { n: 3 }));
  await user.look('select-many');
  await user.press('Move to a unit…');
  await user.pick('Unit', 'Sales');
  await user.confirm('Preview');
  await user.sees(
    user.dialog,
    'Pia Holt',
    user.t('Joins {name}', { name: 'Sales' }),
    user.t('Leaves {name}', { name: 'Platform' }),
  );
  await user.look('move-many');
  await user.confirm('Move');
  assert.deepEqual(await idsIn(server, 'members', 'sales'), ['sam', 'pia', 'san', 'lone']);
  assert.deepEqual(await idsIn(server, 'members(deep: true)', 'platform'), []);
  assert.equal((await server.graphql('{ revision }')).revision, 3);
  await becomes(() => user.page.getByRole('checkbox', { checked: true }).count(), 0);
});

scenario(
  'selecting everyone reaches past the rows on show, and gives them one manager',
  async ({ open, apply, server }) => {
    await apply(Array.from({ length: 70 }, (_, n) => ({ createPerson: { name: `Person ${n}`, unit: 'sales' } })));
    const page = await open('#/unit/sales');
    await page.getByRole('link', { name: 'Sort, filter or select these people' }).click();
    await page.getByRole('checkbox', { name: 'Select everyone who matches' }).check();
    await shows(page.getByRole('group', { name: 'Selected people' }), /71 selected/);
    await page.getByRole('checkbox', { name: 'Select Person 0', exact: true }).click();
    await page.getByRole('checkbox', { name: 'Select Person 4', exact: true }).click({ modifiers: ['Shift'] });
    await press(page, 'Change the manager…');
    await pick(page.getByRole('dialog'), 'Line manager', 'Sam Reed');
    await press(page, 'Preview');
    await shows(page.getByRole('dialog'), /65 people will report to Sam Reed/);
    await confirm(page, 'Move');
    assert.deepEqual((await server.graphql('{ person(id: "sam") { manager { id } reports { totalCount } } }')).person, {
      manager: { id: 'cora' },
      reports: { totalCount: 65 },
    });
  },
);

job('people are filtered and sorted, and found by title, place and path', async ({ signIn, apply }) => {
  await apply([
    { updatePerson: { id: 'pia', location: 'Oslo' } },
    { createPerson: { id: 'ann', name: 'Ann Holt', unit: 'sales', jobTitle: 'Sales Engineer', location: 'Oslo' } },
  ]);
  const user = await signIn('#/people');
  /** @param {string[]} names */
  const lists = (...names) => becomes(() => listed(user.page), names);
  if (user.onPhone) await user.press(user.page.locator('summary'));
  await user.select('Sort by', 'Name, Z to A');
  await lists('张三', 'Sam Reed', 'Pia Holt', 'Eli Stone', 'Cora Vance', 'Ann Holt');
  await user.select('Sort by', 'Name, A to Z');
  await user.type('Filter people', 'engineer');
  await lists('Ann Holt', 'Eli Stone', 'Pia Holt');
  await user.type('Location', 'oslo');
  await lists('Ann Holt', 'Pia Holt');
  await user.pick('In the unit or group', 'Engineering');
  await lists('Pia Holt');
  await user.page.reload();
  await lists('Pia Holt');
  await user.look('people-filtered');
  await user.visit('People');
  await lists('Cora Vance', 'Eli Stone', 'Sam Reed', 'Pia Holt', '张三', 'Ann Holt');
  await becomes(
    () =>
      user.page
        .locator('.directory :is(input, select)')
        .evaluateAll((all) => all.filter((one) => /** @type {any} */ (one).value.replace(/^on$/, '')).length),
    0,
  );

  for (const [text, names] of /** @type {const} */ ([
    ['oslo', ['Ann Holt', 'Pia Holt']],
    ['chief exec', ['Cora Vance']],
    ['holt platform', ['Pia Holt']],
  ])) {
    await user.type(user.page.getByRole('combobox', { name: user.t('Search people, units and groups') }), text);
    await becomes(
      async () => (await user.page.locator('[role=option]:visible strong').allInnerTexts()).sort(),
      [...names],
    );
  }
  await user.look('search');
  await user.page.keyboard.press('Escape');
  await user.visit('Groups');
  await user.select('Sort by', 'Name, Z to A');
  await lists('Deployers', 'Builders');
  await user.look('groups');
});

const MORE_UNITS = ['legal', 'finance'].map((id) => ({ createUnit: { id, name: id, parent: 'acme' } }));

for (const view of ['chart', 'outline']) {
  scenario(`dragging beside a sibling reorders the ${view}`, async ({ open, apply, server }) => {
    await apply(MORE_UNITS);
    const page = await open(`#/${view}`);
    /** @param {string} name @param {string} beside @param {number} share of its height */
    async function drag(name, beside, share) {
      await item(page, name).hover();
      await page.mouse.down();
      const box = (await item(page, beside).boundingBox()) ?? assert.fail('no card');
      await page.mouse.move(box.x + box.width / 2, box.y + box.height * share, { steps: 3 });
      await page.mouse.up();
    }
    await drag('finance', 'Sales', 0.1);
    await becomes(() => idsIn(server, 'children'), ['engineering', 'finance', 'sales', 'legal']);
    await becomes(() => item(page, 'finance').getAttribute('aria-posinset'), '2');
    await drag('Engineering', 'Sales', 0.9);
    await becomes(() => idsIn(server, 'children'), ['finance', 'sales', 'engineering', 'legal']);
    // Once each has an order, a drag changes only the one that moves.
    assert.equal((await server.graphql('{ commit(revision: 4) { eventCount } }')).commit.eventCount, 1);
  });
}

job('siblings are reordered without a mouse', async ({ signIn, apply, server }) => {
  await apply(MORE_UNITS);
  const user = await signIn('#/chart?select=unit:legal');
  await user.press('Earlier in the order');
  await becomes(() => idsIn(server, 'children'), ['engineering', 'legal', 'sales', 'finance']);
  await user.look('chart');
  await user.reach(user.page.getByRole('tree'));
  await (user.onPhone ? user.press('Earlier in the order') : user.page.keyboard.press('Shift+ArrowUp'));
  await becomes(() => idsIn(server, 'children'), ['legal', 'engineering', 'sales', 'finance']);
});
