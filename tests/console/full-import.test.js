import assert from 'node:assert/strict';
import { card, press, scenario, shows, upload } from './harness.js';

/** @import { Page } from 'playwright-core' */
/** @import { Server } from './harness.js' */

const ALLOW = 'Allow this mass change, and preview it';

/** @param {string[]} rows */
const file = (...rows) => ['id,name,department,manager', ...rows, ''].join('\n');
const CORA = 'cora,Cora Vance,Acme,';
const ELI = 'eli,Eli Stone,Acme/Engineering,cora';
const SAM = 'sam,Sam Reed,Acme/Sales,cora';
/** Pia moves, Noa joins, and 张三 is absent. */
const NEXT_MONTH = file(CORA, ELI, SAM, 'pia,Pia Holt,Acme/Sales,sam', 'noa,<b>Noa</b> Quill,Acme/Sales,sam');

/** @param {Page} page */
const everyone = (page) => page.getByLabel('The file is everyone').check();
/** @param {Page} page */
const importButtons = (page) => card(page, 'Import').getByRole('button', { name: 'Import', exact: true }).count();
/** @param {Server} server */
const enabled = async (server) =>
  (await server.graphql('{ people { nodes { id } } }')).people.nodes
    .map((/** @type {{ id: string }} */ { id }) => id)
    .sort();

scenario('a file that is everyone lists its joiners, movers and leavers first', async ({ open, server }) => {
  const page = await open('#/transfer');
  await upload(page, NEXT_MONTH);
  await everyone(page);
  await shows(card(page, 'Leavers'), /张三/);
  await shows(card(page, 'Joiners'), /<b>Noa<\/b> Quill/);
  await shows(card(page, 'Movers'), /Pia Holt/);
  await shows(card(page, 'Import'), /Preview: 1 new.* 1 person disabled\. 2 units disabled\./);
  assert.deepEqual(await enabled(server), ['cora', 'eli', 'pia', 'sam', 'san']);

  await press(card(page, 'Import'), 'Import');
  await shows(card(page, 'Import'), /Imported\..* 1 person disabled/);
  assert.deepEqual(await enabled(server), ['cora', 'eli', 'noa', 'pia', 'sam']);
});

scenario('a plain import warns of the absent and of second units, before and after', async ({ open, server }) => {
  const page = await open('#/transfer');
  const warnings = card(page, 'Import').getByRole('list', { name: 'Warnings' });
  await upload(page, NEXT_MONTH);
  await shows(warnings, /absent from the file.*张三/);
  await shows(warnings, /in a second unit.*Pia Holt/);
  await press(card(page, 'Import'), 'Import');
  await shows(card(page, 'Import'), /Imported\./);
  await shows(warnings, /absent from the file.*张三/);
  assert.ok((await enabled(server)).includes('san'));
});

scenario('a mass change needs consent, which holds for one file and one way to read it', async ({ open, server }) => {
  const page = await open('#/transfer');
  const section = card(page, 'Import');
  await everyone(page);
  await upload(page, file(CORA, ELI));
  await shows(section, /Stopped: this file would disable 3 people/);
  await shows(card(page, 'Leavers'), /Sam Reed/);
  assert.equal(await importButtons(page), 0);

  await press(section, ALLOW);
  await shows(section, /You have allowed a mass change.*Preview:/);
  await upload(page, file(CORA));
  await shows(section, /Stopped: this file would disable 4 people/);

  await press(section, ALLOW);
  await shows(section, /Preview:/);
  await page.getByLabel('Skip the rows and links that have problems').check();
  await shows(section, /Stopped: this file would disable 4 people/);

  // Problems that are skipped must not be taken for what stopped it.
  await upload(page, file(CORA, 'eli,Eli Stone,Acme/Engineering,ghost'));
  await shows(section, /Stopped: this file would disable 3 people.*ghost/);
  assert.equal((await enabled(server)).length, 5);
  await press(section, ALLOW);
  await press(section, 'Import');
  await shows(section, /Imported\..* 3 people disabled/);
  assert.deepEqual(await enabled(server), ['cora', 'eli']);

  await upload(page, file('noa,Noa Quill,Acme,'));
  await shows(section, /Stopped: this file would disable 2 people/);
});

scenario(
  'a long list of joiners is drawn a part at a time',
  async ({ open }) => {
    const page = await open('#/transfer');
    await everyone(page);
    await upload(page, file(...Array.from({ length: 300 }, (_, n) => `p${n},Person ${n},Acme,`)));
    const joiners = card(page, 'Joiners');
    await shows(card(page, 'Import'), /Joiners 300/);
    assert.equal(await joiners.getByRole('listitem').count(), 50);
    await press(joiners, 'Show more (250 left)');
    assert.equal(await joiners.getByRole('listitem').count(), 200);
  },
  'empty',
);
