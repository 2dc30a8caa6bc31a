import assert from 'node:assert/strict';
import { becomes, card, job, press, scenario, shows, upload } from './harness.js';

/** @import { Server } from './harness.js' */

/** Nothing tells the server that "Base" is where people work. @param {string[]} rows */
const list = (...rows) => ['Staff no.,Name,Department,Job title,Manager,Base', ...rows, ''].join('\n');
const STAYING = [
  '1,Cora Vance,Office,Director,,Oslo',
  '2,Eli Stone,Kitchen,Chef,1,Oslo',
  '3,Sam Reed,Garden,Gardener,1,Bergen',
  '4,Uma Lake,Garden,Gardener,3,Bergen',
];
const MAY = list(...STAYING, '5,Pia Holt,Kitchen,Cook,2,Oslo', '6,Ravi Frost,Kitchen,Cook,2,Oslo');
/** Pia moves, Ravi leaves, and Noa joins a department that is new. */
const JUNE = list(...STAYING, '5,Pia Holt,Garden,Cook,3,Oslo', '7,Noa Quill,Cellar,Brewer,1,Tromsø');

/** @param {string} name @param {string} text */
const csv = (name, text) => ({ name, mimeType: 'text/csv', buffer: Buffer.from(text) });

/** @param {Server} server */
const companies = async (server) =>
  (await server.graphql('{ organizations { nodes { name } } }')).organizations.nodes.map(
    (/** @type {{ name: string }} */ { name }) => name,
  );

/** @param {Server} server @param {string} id */
const person = async (server, id) =>
  (await server.graphql(`{ person(id: "${id}") { disabled location primaryUnit { namePath } } }`)).person;

job(
  'HR loads a spreadsheet into an empty store, and next month’s as the full list',
  async ({ signIn, server }) => {
    const user = await signIn();
    const { page, t } = user;
    const base = page.getByLabel(t('Read “{column}” as', { column: 'Base' }));
    await user.visit('Import and export');
    await user.upload('File to import', csv('may.csv', MAY));
    await user.type('Name of the company', 'Bistro');
    await user.type('Effective from (optional)', '2024-05-01');
    await user.sees(user.card('How the columns are read'), 'Base', 'Oslo', 'Bergen');
    await user.select(base, 'Location');
    await user.sees(user.main, 'This makes a new company.', 'Preview:');
    await user.look('import-columns');
    await user.press('Import');
    await user.sees(user.main, 'Imported.');
    assert.deepEqual(await companies(server), ['Bistro']);

    await page.reload();
    await user.upload('File to import', csv('june.csv', JUNE));
    await user.sees(user.main, 'may.csv', 'The file updates this company.');
    await user.tick('The file is everyone: disable the people who are not in it');
    await user.type('Effective from (optional)', '2024-06-01');
    await user.sees(user.card('Leavers'), 'Ravi Frost');
    await user.sees(user.card('Joiners'), 'Noa Quill', t('joins {place}', { place: 'Bistro > Cellar (Brewer)' }));
    await user.sees(user.card('Movers'), 'Pia Holt', 'Kitchen', 'Garden', 'Sam Reed', 'Eli Stone');
    assert.equal(await base.inputValue(), 'location');
    assert.equal((await person(server, '6')).disabled, false);
    await user.reach(user.card('Movers'));
    await user.look('import-next-month');
    await user.press('Import');
    await user.sees(user.main, 'Imported.');

    assert.deepEqual(await companies(server), ['Bistro']);
    assert.equal((await person(server, '6')).disabled, true);
    const noa = { disabled: false, location: 'Tromsø', primaryUnit: { namePath: ['Bistro', 'Cellar'] } };
    assert.deepEqual(await person(server, '7'), noa);
    const { history } = await server.graphql('{ history { nodes { effectiveAt } } }');
    assert.deepEqual(history.nodes, [{ effectiveAt: '2024-06-01T00:00:00Z' }, { effectiveAt: '2024-05-01T00:00:00Z' }]);
  },
  'empty',
);

scenario(
  'next month’s file finds its company after a rename, in another browser, and as a plan',
  async ({ open, server, apply }) => {
    const page = await open('#/transfer');
    const section = card(page, 'Import');
    await page.getByLabel('Name of the company').fill('Bistro');
    await page.keyboard.press('Enter');
    await upload(page, MAY);
    await press(section, 'Import');
    await shows(section, /This browser remembers how staff\.csv was read/);
    const [{ id }] = (await server.graphql('{ organizations { nodes { id } } }')).organizations.nodes;
    await apply([{ updateUnit: { id, name: 'Brasserie' } }]);

    // A file of another kind is read afresh, and a renamed column is asked for.
    await upload(page, 'Unit ID,Unit name,Parent\nx,Cellar,\n');
    await shows(section, /Units · 1 row.*Preview: 1 new/);
    await upload(page, JUNE.replace('Manager', 'Above'));
    await shows(section, /read as staff\.csv was.*updates this company.*which this file lacks; choose The drop-down/);
    await page.getByLabel('Read “Above” as').selectOption('Line manager');
    await shows(section, /Preview: 2 new/);
    assert.equal(await page.getByLabel('Name of the company').inputValue(), 'Brasserie');

    const colleague = await open('#/transfer');
    await colleague.getByLabel('The file is everyone').check();
    await colleague.getByLabel('Effective from').fill('2099-06-01');
    await upload(colleague, JUNE);
    await shows(card(colleague, 'Import'), /updates this company.*kept as a plan.*Ravi Frost/);
    await press(colleague, 'Schedule the import');
    await colleague.getByRole('link', { name: 'Open the plan' }).click();
    await shows(colleague.getByRole('heading', { level: 1 }), /staff\.csv, 2099-06-01/);
    assert.equal(await person(server, '7'), null);
    const planned = 'plans { state scheduledAt directory { person(id: "7") { primaryUnit { namePath } } } }';
    await becomes(() => server.graphql(`{ ${planned} }`), {
      plans: [
        {
          state: 'SCHEDULED',
          scheduledAt: '2099-06-01T00:00:00Z',
          directory: { person: { primaryUnit: { namePath: ['Brasserie', 'Cellar'] } } },
        },
      ],
    });
  },
  'empty',
);

scenario(
  'one click imports after the company is typed, and the file’s date goes with it',
  async ({ open, server }) => {
    const page = await open('#/transfer');
    const section = card(page, 'Import');
    await page.getByLabel('Effective from').fill('2024-05-01');
    await page.getByLabel('The file is everyone').check();
    await upload(page, MAY);
    await shows(section, /Preview:/);
    await page.getByLabel('Name of the company').pressSequentially('Le Bistro', { delay: 100 });
    await shows(section, /This makes a new company.*Le Bistro > Kitchen/);
    await press(section, 'Import');
    await shows(section, /Imported\./);
    assert.deepEqual(await companies(server), ['Le Bistro']);
    await becomes(() => page.getByLabel('Effective from').inputValue(), '');
  },
  'empty',
);

scenario('a file’s preview names the scheduled plan that it would break', async ({ open, server }) => {
  await server.graphql(`mutation {
    createPlan(input: { id: "h", name: "Hire", changes: [{ createPerson: { id: "zed", name: "Zed" } }] }) { id }
    schedulePlan(id: "h", at: "2099-01-01T00:00:00Z") { id }
  }`);
  const page = await open('#/transfer');
  await upload(page, 'Staff no.,Name,E-mail\nzed,Zed,zed@example.com\n');
  await shows(card(page, 'Import'), /Preview:.*plan "Hire" \(h\) would fail/);
  await press(card(page, 'Import'), 'Import');
  await shows(card(page, 'Import'), /Imported\./);
});
