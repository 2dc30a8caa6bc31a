import assert from 'node:assert/strict';
import { becomes, card, choose, confirm, item, pick, press, scenario, shows } from './harness.js';

/** @param {import('./harness.js').Server} server @param {string} id */
const parentOf = async (server, id) => (await server.graphql('query ($id: ID!) { unit(id: $id) { parent { id } } }', { id })).unit?.parent.id;

scenario('a dragged unit moves only after its impact is confirmed, and the move can be undone', async ({ open, server }) => {
  const page = await open();
  await item(page, 'Platform').dragTo(item(page, 'Sales'));
  const dialog = page.getByRole('dialog', { name: 'Move Platform to Sales' });
  await shows(dialog, /2 People affected.*Pia Holt Joins Sales.*Loses cloud \/ production/);
  assert.equal((await server.graphql('{ revision }')).revision, 1);

  await dialog.getByLabel('Reason').fill('Closer to customers');
  await confirm(page, 'Move');
  await shows(item(page, 'Sales'), /Sam Reed 3/);
  assert.equal((await server.graphql('{ commit(revision: 2) { reason } }')).commit.reason, 'Closer to customers');

  await press(page, 'Undo');
  await shows(item(page, 'Sales'), /Sam Reed 1/);
  assert.equal(await parentOf(server, 'platform'), 'engineering');
});

scenario('the keyboard alone adds, renames, moves and removes a unit', async ({ open, server }) => {
  const page = await open('#/outline');
  const { keyboard } = page;
  const dialog = page.getByRole('dialog');
  /** @param {string} key @param {string} text */
  async function fillIn(key, text) {
    await keyboard.press(key);
    await dialog.waitFor();
    await keyboard.type(text);
    await keyboard.press('Enter');
  }
  /** @param {string} name */
  const selected = (name) => item(page, name).and(page.locator('[aria-selected=true]')).waitFor();

  await item(page, 'Platform').waitFor();
  await page.getByRole('tree').press('ArrowDown');
  await keyboard.press('ArrowDown');
  await fillIn('n', 'Reserch');
  await selected('Reserch');
  await fillIn('F2', 'Research');
  await selected('Research');
  const { id } = (await server.graphql('{ unitByPath(names: ["Acme", "Engineering", "Research"]) { id } }')).unitByPath;

  await fillIn('m', 'Sales');
  await dialog.locator('.chip').waitFor();
  await keyboard.press('Enter');
  await shows(page.getByRole('dialog', { name: 'Move Research to Sales' }), /1 Moved/);
  await keyboard.press('Enter');
  await becomes(() => parentOf(server, id), 'sales');
  await shows(page.getByRole('complementary', { name: 'Details' }), /Acme Sales/);
  await selected('Research');

  await keyboard.press('Delete');
  await shows(dialog, /1 Removed/);
  await keyboard.press('Enter');
  await item(page, 'Research').waitFor({ state: 'detached' });
  await page.getByText('Removed.', { exact: true }).waitFor();
  await keyboard.press('Control+z');
  await becomes(() => parentOf(server, id), 'sales');
});

scenario('a loop is refused in the preview', async ({ open }) => {
  const page = await open('#/unit/engineering');
  await choose(page, 'Actions for Engineering', 'Move…');
  await pick(page, 'New parent', 'Storage');
  await press(page, 'Preview');
  await shows(page.getByRole('alert'), /That would make a loop/);
  assert.ok(await page.getByRole('button', { name: 'Move', exact: true }).isDisabled());
});

scenario('a preview that another write has made untrue must be confirmed again', async ({ open, apply, server }) => {
  const page = await open();
  await item(page, 'Platform').dragTo(item(page, 'Sales'));
  await shows(page.getByRole('dialog'), /2 People affected/);
  await apply([{ createPerson: { name: 'Noa Quill', unit: 'platform' } }]);
  await press(page, 'Move');
  await shows(page.getByRole('dialog'), /3 People affected.*altered the impact/);
  assert.equal(await parentOf(server, 'platform'), 'engineering');

  await apply([{ createPerson: { name: 'Unrelated' } }]);
  await confirm(page, 'Move');
  assert.equal(await parentOf(server, 'platform'), 'sales');
});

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
  await choose(page, 'Actions for Sales', 'Job title and chief');
  await page.getByLabel('Job title').fill('Seller');
  await confirm(page, 'Save');
  await shows(card(page, 'Memberships'), /Seller/);
  await choose(page, 'Actions for Sales', 'Move to another unit');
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
  assert.deepEqual(noa, { superiors: [{ id: 'sam' }], memberships: [{ jobTitle: 'Seller', unit: { id: 'platform' } }], groups: [{ name: 'Choir' }] });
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
  await choose(page, 'Actions for revision 2', 'Undo this change');
  await shows(dialog, /Reviewer for expenses/);
  await confirm(page, 'Undo');
  await page.getByRole('link', { name: 'Reviewers' }).click();
  await card(page, 'Leave').waitFor();
  assert.equal(await card(page, 'Expenses').count(), 0);
});

scenario('an empty directory offers a start', async ({ open }) => {
  const page = await open();
  await shows(page.getByRole('main'), /No organisation yet.*Import a file/);
  await press(page, 'Start an organisation');
  await page.getByLabel('Name', { exact: true }).fill('Acme');
  await confirm(page, 'Add');
  await item(page, 'Acme').click({ trial: true });
}, 'empty');
