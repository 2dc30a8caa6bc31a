import assert from 'node:assert/strict';
import { generateKeyPairSync, sign } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { dayIn } from './days.js';
import { becomes, choose, confirm, pick, press, scenario, shows } from './harness.js';

/** @import { Page } from 'playwright-core' */

/** The buttons that change something on a node's page. @param {Page} page @param {string} route @param {string} heading */
async function offers(page, route, heading) {
  await page.evaluate((hash) => (location.hash = hash), route);
  await page.getByRole('heading', { level: 1, name: heading }).waitFor();
  await becomes(() => page.locator('.loading:visible').count(), 0);
  return page
    .locator('main :is(.page-head button, .edits, .list [aria-haspopup])')
    .evaluateAll((all) => all.map((one) => one.ariaLabel));
}

scenario('a writer within a unit is offered controls only there', async ({ open, apply, server }) => {
  const mutation =
    'mutation { createToken(input: { name: "hr", scopes: [WRITE, POLICY], within: ["engineering"] }) { secret } }';
  const page = await open('', { token: (await server.graphql(mutation)).createToken.secret });
  assert.deepEqual(await offers(page, '#/unit/sales', 'Sales'), []);
  assert.deepEqual(await offers(page, '#/person/sam', 'Sam Reed'), []);
  assert.deepEqual(await offers(page, '#/group/builders', 'Builders'), []);
  assert.deepEqual(await offers(page, '#/reviewers', 'Reviewers'), []);
  assert.ok((await offers(page, '#/person/san', '张三')).includes('Edit'));

  await offers(page, '#/unit/engineering', 'Engineering');
  await press(page, 'Actions for Engineering');
  assert.deepEqual(await page.getByRole('menuitem').locator('span').allInnerTexts(), [
    'Add a unit below…',
    'Add members…',
    'Add a new person…',
    'Rename…',
  ]);
  await page.keyboard.press('Escape');

  await offers(page, '#/person/pia', 'Pia Holt');
  await press(page, 'Actions for Platform');
  assert.deepEqual(await page.getByRole('menuitem').allInnerTexts(), ['Job title and chief…', 'Move to another unit…']);
  await page.getByRole('menuitem', { name: 'Move to another unit…' }).click();
  await page.getByRole('dialog').getByRole('combobox').fill('s');
  await shows(page.getByRole('listbox', { name: 'Unit', exact: true }), /Storage.*outside your units are left out/);
  assert.deepEqual(await page.getByRole('option').locator('strong').allInnerTexts(), ['Storage']);
  await page.keyboard.press('Escape');
  await press(page.getByRole('dialog'), 'Cancel');

  await offers(page, '#/people', 'People');
  const boxes = () => page.locator('tbody input').evaluateAll((all) => all.map((one) => one.ariaLabel));
  assert.deepEqual(await boxes(), ['Select Eli Stone', 'Select Pia Holt', 'Select 张三']);
  await apply([{ moveUnit: { id: 'sales', parent: 'platform' } }]);
  await becomes(async () => (await boxes()).includes('Select Sam Reed'), true);
});

scenario('a form has no private field for a writer who may not see it', async ({ open, apply, server }) => {
  await apply([{ updatePerson: { id: 'pia', mobile: '0700' } }]);
  await server.graphql('mutation { setPrivateFields(fields: ["mobile", "attributes.*"]) { revision } }');
  const page = await open('#/person/pia', { token: (await server.createToken(['WRITE'])).secret });
  await press(page, 'Edit');
  await page.getByLabel('Phone').fill('123');
  assert.doesNotMatch(await page.getByRole('dialog').innerText(), /Mobile|Attributes/);
  await confirm(page, 'Save');
  assert.deepEqual((await server.graphql('{ person(id: "pia") { mobile phone } }')).person, {
    mobile: '0700',
    phone: '123',
  });
});

const keys = generateKeyPairSync('rsa', { modulusLength: 2048 });
const jwks = JSON.stringify({ keys: [{ ...keys.publicKey.export({ format: 'jwk' }), kid: 'only', alg: 'RS256' }] });
const provider = createServer((_, response) => response.setHeader('connection', 'close').end(jwks))
  .listen(0, '127.0.0.1')
  .unref();
await once(provider, 'listening');
const issuer = `http://127.0.0.1:${/** @type {import('node:net').AddressInfo} */ (provider.address()).port}`;

/** @param {string} sub @param {string} scope */
function accessToken(sub, scope) {
  const parts = [
    { alg: 'RS256', kid: 'only' },
    { iss: issuer, aud: 'orgline', sub, scope, exp: Math.floor(Date.now() / 1000) + 3600 },
  ];
  const signed = parts.map((part) => Buffer.from(JSON.stringify(part)).toString('base64url')).join('.');
  return `${signed}.${sign('sha256', Buffer.from(signed), keys.privateKey).toString('base64url')}`;
}

scenario(
  'an employee keeps their own details and cover, and nobody else’s',
  async ({ open, server }) => {
    const page = await open('', { token: accessToken('pia', 'orgline:self') });
    assert.deepEqual(await offers(page, '#/person/sam', 'Sam Reed'), []);
    await page.locator('.account').getByRole('link').click();
    await press(page, 'Edit');
    await shows(page.getByRole('dialog'), /^Edit Pia Holt Mobile Phone Location Cancel Save$/);
    await page.getByLabel('Mobile').fill('0700');
    await confirm(page, 'Save');
    await choose(page, 'Actions for Pia Holt', 'Give cover…');
    await pick(page.getByRole('dialog'), 'Stand-in', 'Sam Reed');
    await page.getByLabel('Last day').fill(dayIn(3));
    await confirm(page, 'Save');
    assert.deepEqual((await server.graphql('{ person(id: "pia") { mobile standIn { id } } }')).person, {
      mobile: '0700',
      standIn: { id: 'sam' },
    });
  },
  'company',
  ['--oidc-issuer', issuer, '--oidc-audience', 'orgline', '--oidc-jwks-url', issuer],
);
