import assert from 'node:assert/strict';
import { card, choose, confirm, item, pick, press, scenario, shows } from './harness.js';

scenario('a form never overwrites what changed while it was open', async ({ open, apply, server }) => {
  const page = await open('#/person/pia');
  await press(page, 'Edit');
  await page.getByLabel('Location').fill('Leeds');
  await apply([{ updatePerson: { id: 'pia', location: 'York' } }]);
  await press(page, 'Save');
  await shows(page.getByRole('alert'), /Something changed in the meantime/);
  assert.equal((await server.graphql('{ person(id: "pia") { location } }')).person.location, 'York');
});

scenario('people, members and groups are managed from their pages', async ({ open, server }) => {
  const page = await open('#/people');
  await press(page, 'New person');
  await page.getByLabel('Name', { exact: true }).fill('Noa Quill');
  await page.getByLabel('ID', { exact: true }).fill('noa');
  await pick(page, 'Unit', 'Sales');
  await confirm(page, 'Add');
  await page.getByRole('link', { name: 'Noa Quill' }).click();

  await press(page, 'Change');
  await pick(page, 'Line manager', 'Sam Reed');
  await confirm(page, 'Save');
  await choose(page, 'Actions for Sales', 'Job title and chief…');
  await page.getByLabel('Job title').fill('Seller');
  await confirm(page, 'Save');
  await shows(card(page, 'Memberships'), /Seller/);
  await choose(page, 'Actions for Sales', 'Move to another unit…');
  await pick(page, 'Unit', 'Platform');
  await press(page, 'Preview');
  await shows(page.getByRole('dialog', { name: 'Move Noa Quill to Platform' }), /Gains cloud/);
  await confirm(page, 'Move');

  await page.getByRole('link', { name: 'Groups', exact: true }).click();
  await press(page, 'New group');
  await page.getByLabel('Name', { exact: true }).fill('Choir');
  await confirm(page, 'Add');
  await page.getByRole('link', { name: 'Choir' }).click();
  await press(page, 'Add members');
  await pick(page, 'People, units or groups', 'Noa Quill');
  await pick(page, 'People, units or groups', 'Pia Holt');
  await confirm(page, 'Add');
  await press(page, 'Remove Pia Holt');
  await shows(page.getByRole('dialog'), /Leaves Choir/);
  await confirm(page, 'Remove');

  const { noa, pia } = await server.graphql(`{
    noa: person(id: "noa") { superiors { id } memberships { jobTitle unit { id } } groups { name } }
    pia: person(id: "pia") { groups { name } }
  }`);
  assert.deepEqual(noa, {
    superiors: [{ id: 'sam' }],
    memberships: [{ jobTitle: 'Seller', unit: { id: 'platform' } }],
    groups: [{ name: 'Choir' }],
  });
  assert.deepEqual(pia.groups, []);
});

scenario('a reviewer table is made and tried, and the history undoes it', async ({ open }) => {
  const page = await open('#/reviewers');
  await press(page, 'New reviewer table');
  const dialog = page.getByRole('dialog');
  await dialog.getByLabel('Name', { exact: true }).fill('Expenses');
  await dialog.getByLabel('ID', { exact: true }).fill('leave');
  await pick(dialog, 'Covers', 'Engineering');
  await dialog.getByLabel('Or by position').selectOption('Line manager');
  await pick(dialog, 'Reviewers', 'Cora Vance');
  await press(dialog, 'Save');
  await shows(dialog, /A table with this ID exists/);
  await dialog.getByLabel('ID', { exact: true }).fill('expenses');
  await confirm(page, 'Save');

  await pick(page, 'Try it for a person…', '张三');
  await shows(page.locator('.case', { hasText: 'Expenses' }), /Pia Holt Rule 1 covers Engineering.*Cora Vance Rule 1/);

  await page.getByRole('link', { name: 'History' }).click();
  await choose(page, 'Actions for revision 2', 'Undo this change…');
  await shows(dialog, /Reviewer for expenses/);
  await confirm(page, 'Undo');
  await page.getByRole('link', { name: 'Reviewers' }).click();
  await card(page, 'Leave').waitFor();
  assert.equal(await card(page, 'Expenses').count(), 0);
});

scenario(
  'an empty directory offers a start',
  async ({ open }) => {
    const page = await open();
    await shows(page.getByRole('main'), /No organisation yet.*Import a file/);
    await press(page, 'Start an organisation');
    await page.getByLabel('Name', { exact: true }).fill('Acme');
    await confirm(page, 'Add');
    await item(page, 'Acme').click({ trial: true });
  },
  'empty',
);

scenario('a unit’s form saves what was changed and keeps the rest', async ({ open, apply, server }) => {
  const french = { locale: 'fr', name: 'Ventes', description: 'Toutes les ventes' };
  await apply([
    {
      updateUnit: {
        id: 'sales',
        code: 'S',
        phone: '100',
        translations: [french],
        attributes: { floor: 3, wing: 'east', desks: 12 },
      },
    },
  ]);
  const page = await open('#/unit/sales');
  await press(page, 'Edit');
  await page.getByLabel('Phone').fill('');
  await page.getByLabel('Name in zh').fill('销售部');
  await page.getByLabel('Order in lists').fill('0');
  await press(page, 'Add an attribute');
  await page.getByLabel('Value', { exact: true }).fill('007');
  await press(page, 'Save');
  await shows(page.getByRole('alert'), /Give each attribute a name/);
  await page.getByLabel('Name of the attribute').last().fill('centre');
  await page.getByLabel('floor', { exact: true }).fill('4');
  await press(page, 'Remove wing');
  await confirm(page, 'Save');
  assert.deepEqual(
    (
      await server.graphql(
        '{ unit(id: "sales") { code phone order attributes translations { locale name description } } }',
      )
    ).unit,
    {
      code: 'S',
      phone: null,
      order: 0,
      attributes: { floor: 4, desks: 12, centre: '007' },
      translations: [french, { locale: 'zh', name: '销售部', description: null }],
    },
  );
});

scenario(
  'a disabled person can be found and enabled again, and a removed one leaves their page',
  async ({ open, apply, server }) => {
    await apply([{ updatePerson: { id: 'pia', disabled: true } }]);
    const page = await open();
    await pick(page, 'Search people, units and groups', 'Pia Holt');
    await press(page, 'Edit');
    await page.getByLabel('Disabled').uncheck();
    await confirm(page, 'Save');
    assert.equal((await server.graphql('{ person(id: "pia") { disabled } }')).person.disabled, false);

    await choose(page, 'Actions for Pia Holt', 'Remove…');
    await confirm(page, 'Remove');
    await shows(page.getByRole('table'), /^4 people/);
  },
);

scenario('a grant is given and taken back', async ({ open, server }) => {
  const page = await open('#/unit/sales');
  const can = async () =>
    (await server.graphql('{ person(id: "sam") { can(namespace: "crm", resource: "deals:7", action: "write") } }'))
      .person.can;
  await press(page, 'Grant');
  await page.getByLabel('Namespace').fill('crm');
  await page.getByLabel('Resource', { exact: true }).fill('deals:*');
  await page.getByLabel('Actions, with commas between').fill('read, write');
  await confirm(page, 'Grant');
  assert.equal(await can(), true);
  await press(page, 'Remove deals:*');
  await shows(page.getByRole('dialog'), /Sam Reed Loses crm/);
  await confirm(page, 'Remove');
  assert.equal(await can(), false);
});

scenario('a further grant keeps the reach and the kind unless they are chosen', async ({ open, apply, server }) => {
  const wiki = { to: { unit: 'engineering' }, namespace: 'wiki', resource: 'home' };
  await apply([{ grant: { ...wiki, actions: ['approve'], type: 'MENU', inherit: false } }]);
  const page = await open('#/unit/engineering');
  /** @param {string} [reach] */
  async function grantRead(reach) {
    await press(page, 'Grant');
    await page.getByLabel('Namespace').fill('wiki');
    await page.getByLabel('Resource', { exact: true }).fill('home');
    await page.getByLabel('Actions, with commas between').fill('read');
    if (reach) await page.getByLabel('Reach').selectOption(reach);
    await confirm(page, 'Grant');
    return (await server.graphql('{ unit(id: "engineering") { grants { actions type inherit } } }')).unit.grants;
  }
  const kept = { actions: ['approve', 'read'], type: 'MENU', inherit: false };
  assert.deepEqual(await grantRead(), [kept]);
  assert.deepEqual(await grantRead('Also for the units below'), [{ ...kept, inherit: true }]);
  assert.deepEqual(await grantRead('Only for its direct members'), [kept]);
});

scenario('a login is given, shown, changed and cleared', async ({ open, server }) => {
  const page = await open('#/people');
  const login = async () => (await server.graphql('{ person(id: "noa") { login } }')).person.login;
  await press(page, 'New person');
  await page.getByLabel('Name', { exact: true }).fill('Noa Quill');
  await page.getByLabel('ID', { exact: true }).fill('noa');
  await page.getByLabel('Login').fill('nquill');
  await confirm(page, 'Add');
  await page.getByRole('link', { name: 'Noa Quill' }).click();
  await shows(card(page, 'Details'), /Login nquill/);

  for (const next of ['noa.q', null]) {
    await press(page, 'Edit');
    assert.equal(await page.getByLabel('Login').inputValue(), await login());
    await page.getByLabel('Login').fill(next ?? '');
    await confirm(page, 'Save');
    assert.equal(await login(), next);
  }
});

scenario('the manager source is shown, offered, and kept through an edit', async ({ open, apply, server }) => {
  const rules = [{ covers: [{ unit: 'acme' }], reviewers: [{ manager: 2 }] }];
  await apply([
    { setReviewerTable: { id: 'travel', name: 'Travel', rules } },
    { updatePerson: { id: 'eli', disabled: true } },
  ]);
  const page = await open('#/reviewers');
  await shows(card(page, 'Travel'), /Enabled manager 2 levels up/);
  await press(card(page, 'Travel'), 'Edit');
  await page.getByLabel('Or by position').selectOption('Nearest enabled manager');
  await confirm(page, 'Save');
  const { reviewerTable } = await server.graphql('{ reviewerTable(id: "travel") { rules { reviewers { manager } } } }');
  assert.deepEqual(reviewerTable.rules, [{ reviewers: [{ manager: 2 }, { manager: 1 }] }]);

  await pick(page, 'Try it for a person…', 'Pia Holt');
  await shows(page.locator('.case', { hasText: 'Travel' }), /Cora Vance Rule 1 .*Nearest enabled manager/);
});
