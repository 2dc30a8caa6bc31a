import assert from 'node:assert/strict';
import { becomes, card, choose, job, press, scenario, shows } from './harness.js';
import { member, SECRET, startWeCom } from './wecom.js';

/** @import { Server } from './harness.js' */

/** @param {Server} server */
const headcount = async (server) => (await server.graphql('{ people { totalCount } }')).people.totalCount;

/** @param {Server} server @param {object} input */
const setSource = (server, input) =>
  server.graphql('mutation ($input: SourceInput!) { setSource(input: $input) { id } }', { input });

job('IT adds a source, tries it dry, syncs it and reads its last result', async ({ signIn, server }) => {
  const wecom = await startWeCom();
  const user = await signIn();
  await user.visit('Administration');
  await user.press('Sources');
  await user.press('New source');
  await user.type('Name', 'port');
  await user.select('System', 'WeCom');
  await user.type('Company ID (CorpID)', 'corp');
  await user.type('The app’s secret', SECRET);
  await user.type('Address of the server', wecom.url);
  await user.type('Minutes between syncs', '600');
  await user.pick('Put it under', 'Acme');
  await user.look('source-form');
  await user.confirm('Save, and do a dry run');
  await user.sees(user.dialog, 'Preview:', 'Joiners', 'Ida Marsh', 'Acme > Harbour > Docks');
  await user.look('source-dry-run');
  assert.equal(await headcount(server), 5);
  await user.confirm('Sync now');
  await user.sees(user.card('port'), 'Last result', 'Synced', 'Last successful sync', 'Next sync', '600');
  assert.equal(await headcount(server), 11);

  wecom.members = [...wecom.members.slice(0, 3), member('w9', 'Ola Wren', 1)];
  await user.press('Sync now');
  const stopped = user.t('Stopped: this sync would disable {lost} of {all} people.', { lost: 3, all: 6 });
  await user.sees(user.card('port'), 'Failed', stopped);
  await user.look('sources');
  assert.equal(await headcount(server), 11);
  const banner = user.page.locator('.banner.failed');
  await user.visit('People');
  await user.sees(
    banner,
    user.t('The last sync from {name} failed, so the directory may be out of date.', { name: 'port' }),
  );
  await user.press('See the sources');
  await user.press('Allow this mass change, and preview it');
  await user.sees(user.dialog, 'Leavers', 'Lou Penn', 'Joiners', 'Ola Wren');
  await user.confirm('Sync now');
  await becomes(() => headcount(server), 9);
  await banner.waitFor({ state: 'detached' });

  await user.act('port', 'Pause, reschedule or move…');
  await user.tick('Enabled. Otherwise only dry runs start');
  await user.confirm('Save');
  await user.sees(user.card('port'), 'Next sync', 'Disabled');
});

scenario('consent to a mass change covers only the leavers that were shown', async ({ open, server }) => {
  const wecom = await startWeCom();
  await setSource(server, { id: 'port', provider: { wecom: { corpId: 'corp', secret: SECRET, baseUrl: wecom.url } } });
  const page = await open('#/sources');
  const dialog = page.getByRole('dialog');
  await press(page, 'Sync now');
  await shows(card(page, 'port'), /Synced.*8 new/);
  await page.getByText('Its report').click();
  await shows(card(page, 'Joiners'), /Ida Marsh/);
  wecom.members = wecom.members.slice(0, 4);
  await press(page, 'Dry run');
  await press(dialog, 'Allow this mass change, and preview it');
  await shows(dialog, /Leavers 2/);
  wecom.members = wecom.members.slice(0, 1);
  await press(dialog, 'Sync now');
  await shows(dialog, /Leavers 5.*The leavers have changed/);
  assert.equal(await headcount(server), 11);
});

scenario('setting a source again loses nothing unsaid, and each kind has its form', async ({ open, server }) => {
  // The stand-in speaks no LDAP, so a dry run fails at once.
  const url = (await startWeCom()).url.replace('http', 'ldap');
  const kept = { under: 'sales', everyMinutes: 600, adopt: true, idPrefix: 'hq-', enabled: false };
  const ldap = { url, bindDn: 'cn=a', password: 'old', baseDn: 'dc=acme', personFilter: '(staff=yes)' };
  await setSource(server, { id: 'hq', ...kept, provider: { ldap } });
  const page = await open('#/sources');
  const dialog = page.getByRole('dialog');
  /** @type {any[]} */
  const sent = [];
  page.on('request', (request) => request.postData()?.includes('setSource') && sent.push(request.postDataJSON()));
  async function signIn() {
    await dialog.getByLabel('Address of the server').fill(url);
    await dialog.getByLabel('Base DN').fill('dc=acme');
    await dialog.getByLabel('Account (bind DN)').fill('cn=a');
    await dialog.getByLabel('Password').fill('new');
  }

  await press(page, 'New source');
  await dialog.getByLabel('Name', { exact: true }).fill('hq');
  await signIn();
  await press(dialog, 'Save, and do a dry run');
  await shows(dialog, /A source with this name exists/);
  await press(dialog, 'Cancel');

  await choose(page, 'Actions for hq', 'Change the connection…');
  await signIn();
  await press(dialog, 'Save, and do a dry run');
  await shows(dialog, /whatever was set before is lost: Filter for people, Filter for units/);
  await dialog.getByLabel('Filter for people').fill('(staff=yes)');
  await press(dialog, 'Read a field from another attribute');
  await dialog.getByLabel('Field', { exact: true }).selectOption('External ID');
  await dialog.getByLabel('LDAP attribute').fill('employeeNumber');
  await shows(dialog, /is lost: Filter for units.*\(PEM\)\./);
  assert.equal(sent.length, 0);
  await dialog.getByLabel('Use the defaults for these').check();
  await press(dialog, 'Save, and do a dry run');
  await shows(page.getByRole('dialog', { name: 'Dry run of hq' }), /This source is disabled/);
  const { personFilter, attributes, startTls } = sent[0].variables.input.provider.ldap;
  assert.deepEqual(
    [personFilter, attributes, startTls],
    ['(staff=yes)', [{ field: 'externalId', attribute: 'employeeNumber' }], true],
  );
  assert.deepEqual(await server.graphql(`{ sources { ${Object.keys(kept).join(' ')} } }`), { sources: [kept] });

  await press(dialog, 'Cancel');
  await shows(card(page, 'hq'), /Failed.*Never/);
  await choose(page, 'Actions for hq', 'Remove…');
  await press(dialog, 'Remove');
  await shows(page.getByRole('main'), /No sources yet/);

  const baseUrl = url.replace('ldap', 'http');
  await press(page, 'New source');
  await dialog.getByLabel('Name', { exact: true }).fill('talk');
  await dialog.getByLabel('System').selectOption('DingTalk');
  await dialog.getByLabel('Address of the server').fill(baseUrl);
  await dialog.getByLabel('The app’s key').fill('key');
  await dialog.getByLabel('The app’s secret').fill('secret');
  await press(dialog, 'Save, and do a dry run');
  await becomes(() => server.graphql('{ sources { kind address } }'), {
    sources: [{ kind: 'DINGTALK', address: baseUrl }],
  });
});

scenario('a wrong setting is mended without retyping, and no result hides a problem', async ({ open, apply }) => {
  const wecom = await startWeCom();
  await apply([{ createPerson: { id: 'w0', name: 'Made By Hand' } }]);
  const page = await open('#/sources');
  const dialog = page.getByRole('dialog');
  await press(page, 'New source');
  await dialog.getByLabel('Name', { exact: true }).fill('port');
  await dialog.getByLabel('System').selectOption('WeCom');
  await dialog.getByLabel('Company ID').fill('corp');
  await dialog.getByLabel('System').selectOption('DingTalk');
  await dialog.getByLabel('System').selectOption('WeCom');
  await dialog.getByLabel('The app’s secret').fill('mistyped');
  await dialog.getByLabel('Address of the server').fill(wecom.url);
  await press(dialog, 'Save, and do a dry run');
  await shows(page.getByRole('dialog', { name: 'Dry run of port' }), /40001/);
  await press(dialog, 'Back to the settings');
  await dialog.getByLabel('The app’s secret').fill(SECRET);
  await press(dialog, 'Save, and do a dry run');
  await shows(page.getByRole('dialog', { name: 'Dry run of port' }), /Preview:/);
  await press(dialog, 'Sync now');
  await shows(page.locator('.toasts'), /Synced\..*1 problem was skipped.*w0/);
  await press(card(page, 'port'), 'Sync now');
  await shows(page.locator('.toasts'), /The sync changed nothing\. 1 problem was skipped/);

  const everyone = wecom.members;
  wecom.members = everyone.slice(0, 2);
  await press(card(page, 'port'), 'Sync now');
  await shows(card(page, 'port'), /Last result Failed/);
  wecom.members = everyone;
  await press(card(page, 'port'), 'Dry run');
  await shows(dialog, /Preview:/);
  await press(dialog, 'Cancel');
  await shows(card(page, 'port'), /Last result Failed.*Last dry run.*Preview:.*Stopped: this sync would disable/);
});
