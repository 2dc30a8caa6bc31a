import assert from 'node:assert/strict';
import { readFile } from 'node:fs/promises';
import { becomes, card, pick, press, scenario, shows, upload } from './harness.js';

scenario('an import shows its problems by row and its effect before it stores anything', async ({ open, server }) => {
  const page = await open('#/transfer');
  const section = card(page, 'Import');
  await upload(page, 'id,name,department,manager\nnoa,Noa Quill,Sales,sam\nravi,Ravi Lake,Sales,ghost\n');
  await shows(card(page, 'Problems'), /row 3, column manager: .*ghost/);
  await shows(section, /1 problem stops this import.*manager → superior/);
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

scenario('columns with unusual headers can be mapped', async ({ open }) => {
  const page = await open('#/transfer');
  await upload(page, 'Badge,Callsign\n007,Noa Quill\n');
  await card(page, 'Import').getByRole('alert').waitFor();
  await page.getByLabel('Each row is').selectOption('A person');
  await page.getByLabel('Columns, one FIELD=COLUMN').fill('id=Badge\nname=Callsign');
  await page.keyboard.press('Tab');
  await shows(card(page, 'Import'), /Preview: 1 new.*Callsign → name.*Noa Quill/);
});

scenario('problems of one cause are one line, and its hint can be pasted', async ({ open }) => {
  const page = await open('#/transfer');
  const rows = ['a,Ada Quill,,', 'b,Bo Lake,Ada Quill,22', 'c,Cy Lake,Ada Quill,22'];
  await upload(page, ['id,name,Manager name,Manager ID', ...rows].join('\n'));
  await shows(card(page, 'Problems'), /2 times.*--map superior="Manager name"/);
  assert.equal(await card(page, 'Problems').getByRole('listitem').count(), 1);
  assert.doesNotMatch(await card(page, 'Import').innerText(), /choose to skip/);
  await page.getByText('Every problem').click();
  await shows(card(page, 'Every problem'), /row 3, column Manager ID.*row 4, column Manager ID/);

  await page.getByLabel('Columns, one FIELD=COLUMN').fill('superior="Manager name"');
  await page.keyboard.press('Tab');
  await shows(card(page, 'Import'), /Preview: 3 new.*Manager name → superior/);
});

scenario('loose departments are offered one company, which a saved mapping keeps', async ({ open, server }) => {
  const page = await open('#/transfer');
  const section = card(page, 'Import');
  /** @param {string} id */
  const placeOf = async (id) =>
    (await server.graphql(`{ person(id: "${id}") { primaryUnit { namePath } } }`)).person?.primaryUnit.namePath;
  await upload(page, 'id,name,department\nnoa,Noa Quill,Kitchen\nravi,Ravi Lake,Garden\n');
  await shows(section, /2 new units would each be an organisation/);
  await page.getByLabel('Name of the company').fill('Bistro');
  await page.keyboard.press('Enter');
  await shows(section, /Preview: 5 new/);
  assert.equal(await placeOf('noa'), undefined);
  await press(section, 'Import');
  await becomes(() => placeOf('noa'), ['Bistro', 'Kitchen']);

  const [download] = await Promise.all([
    page.waitForEvent('download'),
    press(section, 'Save the mapping for next time'),
  ]);
  const buffer = await readFile(await download.path());
  await page.reload();
  await page.getByText('How to read the file').click();
  await page
    .getByLabel('A saved mapping')
    .setInputFiles({ name: 'mapping.json', mimeType: 'application/json', buffer });
  await section.getByRole('button', { name: 'Remove mapping.json' }).waitFor();
  await upload(page, 'id,name,department\numa,Uma Reed,Cellar\n');
  await shows(section, /Preview: 2 new/);
  await press(section, 'Import');
  await becomes(() => placeOf('uma'), ['Bistro', 'Cellar']);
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
