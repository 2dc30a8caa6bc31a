import assert from 'node:assert/strict';
import { becomes, choose, confirm, item, pick, press, scenario, shows } from './harness.js';

/** @param {import('./harness.js').Server} server @param {string} id */
const parentOf = async (server, id) =>
  (await server.graphql('query ($id: ID!) { unit(id: $id) { parent { id } } }', { id })).unit?.parent.id;

scenario(
  'a dragged unit moves only after its impact is confirmed, and the move can be undone',
  async ({ open, server }) => {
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
  },
);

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

scenario(
  'a drag in the reporting lines changes the line manager, and keeps the dotted line',
  async ({ open, apply, server }) => {
    await apply([{ setRelations: { person: 'pia', superiors: ['eli', 'cora'] } }]);
    const page = await open('#/chart?by=people');
    await item(page, 'Pia Holt').filter({ hasText: 'Dotted line' }).waitFor();
    await item(page, 'Pia Holt').filter({ hasText: 'Engineer' }).dragTo(item(page, 'Sam Reed'));
    await shows(page.getByRole('dialog'), /Pia Holt will report to Sam Reed/);
    await confirm(page, 'Move');
    assert.deepEqual((await server.graphql('{ person(id: "pia") { superiors { id } } }')).person.superiors, [
      { id: 'sam' },
      { id: 'cora' },
    ]);
  },
);

scenario('a removal from the context menu shows all that goes with it', async ({ open, server }) => {
  const page = await open();
  await item(page, 'Engineering').click({ button: 'right' });
  await page.getByRole('menuitem', { name: 'Remove…' }).click();
  await shows(page.getByRole('dialog'), /3 Removed .* 3 People affected.*Storage/);
  await confirm(page, 'Cancel');
  assert.equal((await server.graphql('{ revision }')).revision, 1);
});
