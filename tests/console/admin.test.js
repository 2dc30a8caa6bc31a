import assert from 'node:assert/strict';
import { becomes, choose, confirm, card, job, press, scenario, shows } from './harness.js';

job('IT makes a token, hands over its link, and revokes it', async ({ signIn, open, server }) => {
  const user = await signIn();
  const { page, t } = user;
  await page.context().grantPermissions(['clipboard-read', 'clipboard-write']);
  await user.visit('Administration');
  await user.press('New token');
  await user.type('Name', 'hr-sales');
  await user.tick('Edit people and units');
  await user.type('Last day (blank for no end)', '2099-12-31');
  await user.pick('May change only these units and those below', 'Sales');
  await user.look('token-form');
  await user.confirm('Create');
  await user.sees(user.card('All tokens'), 'hr-sales', 'Edit people and units', '2099', 'Sales');
  await user.look('tokens');
  const secret = await page.getByLabel(t('Secret'), { exact: true }).inputValue();
  await user.press('Copy the link');
  await becomes(() => page.evaluate(() => navigator.clipboard.readText()), `${server.url}/#token=${secret}`);
  await user.press('Done');
  assert.equal(await page.getByLabel(t('Secret'), { exact: true }).count(), 0);
  const viewer = () => server.graphql('{ viewer { actor scopes within } }', {}, secret);
  assert.deepEqual(await viewer(), { viewer: { actor: 'hr-sales', scopes: ['READ', 'WRITE'], within: ['sales'] } });
  const holder = await open('#/tokens', { token: secret });
  await shows(holder.getByRole('main'), /This token cannot open this page/);
  assert.equal(await holder.getByRole('link', { name: 'Administration' }).count(), 0);

  await user.press(t('Revoke {name}', { name: 'hr-sales' }));
  await user.confirm('Revoke');
  await user.sees(user.card('All tokens'), 'There are no tokens yet.');
  await assert.rejects(viewer, /token/);
});

job('IT chooses the private fields', async ({ signIn, server, apply }) => {
  const attributes = { salary: 50, desk: 7 };
  await apply([{ updatePerson: { id: 'pia', mobile: '555 0100', phone: '555 0101', attributes } }]);
  await server.graphql('mutation { setPrivateFields(fields: ["phone"]) { revision } }');
  const user = await signIn();
  await user.visit('Administration');
  await user.press('Private fields');
  for (const box of ['Mobile', 'Phone', 'salary']) await user.tick(box);
  await user.look('private-fields');
  await user.press('Save…');
  await user.sees(user.dialog, 'Mobile', 'salary', 'Phone');
  await user.look('private-fields-confirm');
  await user.confirm('Save');
  const { secret } = await server.createToken(['READ']);
  assert.deepEqual(await server.graphql('{ person(id: "pia") { mobile phone attributes } }', {}, secret), {
    person: { mobile: null, phone: '555 0101', attributes: { desk: 7 } },
  });
});

job('IT erases people after a preview', async ({ signIn, server, apply }) => {
  await apply([{ updatePerson: { id: 'pia', disabled: true } }], 'Pia Holt is ill');
  await apply([{ removePerson: { id: 'sam' } }]);
  await server.graphql(
    'mutation { publishNotice(input: { to: { person: "pia" }, payload: "Get well" }) { revision } }',
  );
  const user = await signIn();
  const past = async () =>
    (await server.graphql('{ asOf(revision: 1) { people { nodes { name } } } }')).asOf.people.nodes;
  await user.visit('Administration');
  await user.press('Erasure');
  await user.pick('People, also those who are disabled or removed', 'Pia Holt');
  await user.pick('People, also those who are disabled or removed', 'Sam Reed');
  await user.look('erasure');
  await user.press('Preview the erasure');
  await user.sees(user.card('Records that are erased'), 'Sam Reed', 'Pia Holt');
  await user.sees(user.card('Reasons that go from the history'), 'Pia Holt is ill');
  await user.sees(user.card('Notices that lose their text'), user.t('Revision {n}', { n: 4 }));
  await user.look('erasure-preview');
  await user.press('Erase for good');
  assert.match(JSON.stringify(await past()), /Sam Reed.*Pia Holt/);
  await user.tick('I understand that this cannot be undone');
  await user.confirm('Erase for good');
  await user.sees(user.page.locator('.toast'), 'Erased.');
  assert.equal(await user.page.locator('.toast .undo').count(), 0);
  assert.doesNotMatch(await user.main.innerText(), /Pia/);
  assert.doesNotMatch(JSON.stringify(await past()), /Sam Reed|Pia Holt/);
});

scenario(
  'an administrator who is not the operator has no sources, and bad input is named',
  async ({ open, server }) => {
    const page = await open('#/sources?at=0', { token: (await server.createToken(['ADMIN'])).secret });
    await shows(page.getByRole('main'), /Only the operator’s token manages sources/);
    assert.deepEqual(await page.locator('.segments a').allInnerTexts(), ['Tokens', 'Private fields', 'Erasure']);
    await becomes(() => new URL(page.url()).hash, '#/sources');

    await page.getByRole('link', { name: 'Erasure' }).click();
    await page.getByLabel('Or their IDs').fill('pia\nghost');
    await press(page, 'Preview the erasure');
    await shows(card(page, 'Whom to erase'), /no person ghost/);
    assert.equal(await page.getByRole('dialog').count(), 0);

    await server.graphql('mutation { removePerson(input: { id: "sam" }) { revision } }');
    await page.getByLabel('Or their IDs').fill('sam');
    await press(page, 'Preview the erasure');
    await shows(card(page, 'Records that are erased'), /Sam Reed/);
    await press(page, 'Cancel');

    await page.goto(`${server.url}/#/person/san`);
    await choose(page, 'Actions for 张三', 'Erase…');
    await page.getByLabel('I understand that this cannot be undone').check();
    await confirm(page, 'Erase for good');
    assert.equal((await server.graphql('{ verify { erasedPeople } }')).verify.erasedPeople, 1);
  },
);
