import assert from 'node:assert/strict';
import { readFile } from 'node:fs/promises';
import { becomes, card, pick, press, scenario, shows, upload } from './harness.js';

/** @import { Page } from 'playwright-core' */
/** @import { Server } from './harness.js' */

/** @param {Page} page @param {string} column */
const useOf = (page, column) => page.getByLabel(`Read “${column}” as`);
/** @param {Server} server @param {string} id */
const placeOf = async (server, id) =>
  (await server.graphql(`{ person(id: "${id}") { primaryUnit { namePath } } }`)).person?.primaryUnit.namePath;

scenario('an import shows its problems by row and its effect before it stores anything', async ({ open, server }) => {
  const page = await open('#/transfer');
  const section = card(page, 'Import');
  await upload(page, 'id,name,department,manager\nnoa,Noa Quill,Sales,sam\nravi,Ravi Lake,Sales,ghost\n');
  await shows(card(page, 'Problems'), /row 3, column manager: .*ghost/);
  await shows(section, /1 problem stops this import/);
  assert.equal(await useOf(page, 'manager').inputValue(), 'superior');
  assert.equal(await section.getByRole('button', { name: 'Import', exact: true }).count(), 0);

  await page.getByLabel('Skip the rows and links that have problems').check();
  await shows(section, /Preview: 2 new.*1 problem will be skipped.*Ravi Lake/);
  assert.equal((await server.graphql('{ revision }')).revision, 1);

  await press(section, 'Import');
  await shows(section, /Imported\. 2 new/);
  const noa = async () =>
    (await server.graphql('{ person(id: "noa") { primaryUnit { id } superiors { id } } }')).person;
  assert.deepEqual(await noa(), { primaryUnit: { id: 'sales' }, superiors: [{ id: 'sam' }] });
  await press(page, 'Undo');
  await becomes(noa, null);
});

scenario('columns with unusual headers can be mapped', async ({ open, server }) => {
  const page = await open('#/transfer');
  await upload(page, 'Badge,Callsign\n007,Noa Quill\n');
  await card(page, 'Import').getByRole('alert').waitFor();
  await page.getByLabel('Each row is').selectOption('A person');
  await useOf(page, 'Badge').selectOption('ID or staff number');
  await useOf(page, 'Callsign').selectOption('Person’s name');
  await shows(card(page, 'Import').locator('.outcome'), /Preview: 1 new.*Noa Quill/);
  await press(card(page, 'Import'), 'Import');
  await shows(card(page, 'Import'), /Imported\./);
  assert.deepEqual(await server.graphql('{ person(id: "007") { name } }'), { person: { name: 'Noa Quill' } });
});

scenario('problems of one cause are one line, and its hint is a button', async ({ open }) => {
  const page = await open('#/transfer');
  const rows = ['a,Ada Quill,,', 'b,Bo Lake,Ada Quill,22', 'c,Cy Lake,Ada Quill,22'];
  await upload(page, ['id,name,Manager name,Manager ID', ...rows].join('\n'));
  await shows(card(page, 'Problems'), /2 times.*choose Read “Manager name” as Line manager/);
  assert.equal(await card(page, 'Problems').getByRole('listitem').count(), 1);
  assert.doesNotMatch(await card(page, 'Import').innerText(), /choose to skip|--/);
  await page.getByText('Every problem').click();
  await shows(card(page, 'Every problem'), /row 3, column Manager ID.*row 4, column Manager ID/);

  await press(card(page, 'Problems'), 'Read “Manager name” as Line manager');
  await shows(card(page, 'Import'), /Preview: 3 new/);
  assert.equal(await useOf(page, 'Manager name').inputValue(), 'superior');
});

scenario('loose departments are offered one company, which a saved mapping keeps', async ({ open, server }) => {
  const page = await open('#/transfer');
  const section = card(page, 'Import');
  await upload(page, 'id,name,department\nnoa,Noa Quill,Kitchen\nravi,Ravi Lake,Garden\n');
  await shows(section, /2 new units would each be an organisation/);
  await press(section, 'Name their company');
  await page.keyboard.type('Bistro');
  await page.keyboard.press('Enter');
  await shows(section, /Preview: 5 new/);
  assert.equal(await placeOf(server, 'noa'), undefined);
  await press(section, 'Import');
  await becomes(() => placeOf(server, 'noa'), ['Bistro', 'Kitchen']);

  const [download] = await Promise.all([page.waitForEvent('download'), press(section, 'Save the mapping to share it')]);
  const buffer = await readFile(await download.path());
  await press(section, 'Forget earlier files');
  await page.reload();
  await upload(page, 'id,name,department\numa,Uma Reed,Cellar\n');
  await shows(section, /Preview: 2 new/);
  assert.equal(await page.getByLabel('Name of the company').inputValue(), '');
  await page.getByText('How to read the file').click();
  /** @param {Buffer} contents */
  const load = (contents) =>
    page
      .getByLabel('A saved mapping')
      .setInputFiles({ name: 'mapping.json', mimeType: 'application/json', buffer: contents });
  await load(Buffer.from('{"people": 3}'));
  await shows(page.locator('.toast.failed'), /mapping\.json is not a mapping/i);
  await load(buffer);
  await shows(section, /The file updates this company/);
  await shows(section, /Preview: 2 new/);
  await press(section, 'Import');
  await becomes(() => placeOf(server, 'uma'), ['Bistro', 'Cellar']);
});

scenario('statuses and private columns are settled by buttons, and names stay text', async ({ open, server }) => {
  const page = await open('#/transfer');
  const section = card(page, 'Import');
  const rows = ['a,Ada Quill,Active,1,x', 'd,Di Reed,Active,3,z', `b,Bo Lake,it's $5 --full,2,y`];
  await upload(page, ['Employee ID,name,status,Salary,Shoes', ...rows].join('\n'));
  await shows(card(page, 'Problems'), /"it's \$5 --full" is neither/);
  await press(section, `“it's $5 --full” means disabled`);
  await shows(section, /Preview: 3 new/);
  await press(section, 'Make “Salary” private');
  await becomes(() => page.getByRole('checkbox', { name: 'Make “Salary” private' }).isChecked(), true);
  await useOf(page, 'Shoes').selectOption('Leave out');
  await press(section, 'Import');
  await shows(section, /Imported\./);
  assert.deepEqual(await server.graphql('{ privateFields person(id: "b") { disabled attributes } }'), {
    privateFields: ['attributes.Salary'],
    person: { disabled: true, attributes: { status: `it's $5 --full`, Salary: '2' } },
  });

  const limited = 'mutation { createToken(input: { name: "hr", scopes: [WRITE], within: ["sales"] }) { secret } }';
  const writer = await open('#/transfer', { token: (await server.graphql(limited)).createToken.secret });
  await pick(writer, 'Put it under', 'Sales');
  assert.equal(await writer.getByLabel('Name of the company').isVisible(), false);
  await upload(writer, 'Employee ID,name,Birthday\nc,Cy Lake,1990-01-01\n');
  await shows(card(writer, 'Import'), /Preview: 1 new.*Ask an administrator to make “Birthday” private/);
  assert.equal(await writer.getByRole('checkbox', { name: 'private' }).count(), 0);
});

scenario('a workbook has a table for each sheet, and JSON one for its keys', async ({ open, server }) => {
  const headers = { authorization: `Bearer ${server.token}` };
  const buffer = Buffer.from(await (await fetch(`${server.url}/export?format=xlsx`, { headers })).arrayBuffer());
  await server.graphql('mutation { updatePerson(input: { id: "pia", name: "Pia Stone" }) { revision } }');
  const page = await open('#/transfer');
  const [section, columns] = [card(page, 'Import'), card(page, 'How the columns are read')];
  await page.getByLabel('File to import').setInputFiles({ name: 'all.xlsx', mimeType: 'application/zip', buffer });
  await shows(columns, /Units · 5 rows.*Storage.*People · 5 rows.*Pia Holt/);
  await shows(section, /Preview: 0 new, 1 updated, 9 unchanged/);
  await page.getByLabel('Sheet').selectOption('People');
  await becomes(() => columns.getByRole('table').count(), 1);
  await press(section, 'Import');
  await shows(section, /Imported\. 0 new, 1 updated/);
  assert.equal((await server.graphql('{ person(id: "pia") { name } }')).person.name, 'Pia Holt');

  await upload(page, JSON.stringify([{ id: 'pia', name: 'Pia Holt', email: 'pia@acme.example', desk: 'Oslo' }]));
  await useOf(page, 'desk').selectOption('Location');
  await press(section, 'Import');
  await becomes(() => server.graphql('{ person(id: "pia") { location } }'), { person: { location: 'Oslo' } });
});

scenario('an import is confirmed only as it was previewed', async ({ open, server, apply }) => {
  const page = await open('#/transfer');
  const section = card(page, 'Import');
  const pia = async () => (await server.graphql('{ person(id: "pia") { name location } }')).person;
  await upload(page, 'id,name,location\npia,Pia Holt,Oslo\n');
  await shows(section, /Preview: 0 new, 1 updated/);
  await apply([{ updatePerson: { id: 'pia', name: 'Pia Stone' } }]);
  await press(section, 'Import');
  await shows(section, /Pia Stone.*Pia Holt.*has altered the impact/);
  assert.deepEqual(await pia(), { name: 'Pia Stone', location: null });

  await apply([{ updateUnit: { id: 'sales', name: 'Revenue' } }]);
  await press(section, 'Import');
  await shows(section, /Imported\./);
  assert.deepEqual(await pia(), { name: 'Pia Holt', location: 'Oslo' });
});

scenario('an export downloads a subtree as it was at the moment on show', async ({ open, apply }) => {
  await apply([{ updateUnit: { id: 'platform', name: 'Foundations' } }]);
  const page = await open('#/transfer?at=1');
  await shows(card(page, 'Timeline'), /Revision 1/);
  await page.getByLabel('Format').selectOption('csv');
  await pick(page, 'Only this unit and those below', 'Engineering');
  const [download] = await Promise.all([page.waitForEvent('download'), press(page, 'Download')]);
  const text = await readFile(await download.path(), 'utf8');
  assert.equal(download.suggestedFilename(), 'orgline-r1.csv');
  assert.match(text, /Platform/);
  assert.doesNotMatch(text, /Foundations|Sam Reed/);
});
