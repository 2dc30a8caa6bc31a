import assert from 'node:assert/strict';
import { becomes, card, item, press, scenario, shows } from './harness.js';

const MARKUP = '<img src=x onerror=alert(1)></div><script>alert(2)</script>"\'&amp;{n}$&|';

scenario('a name full of markup stays text in every view', async ({ open, apply }) => {
  const id = 'a/b?c=#d%20"<i>';
  await apply(
    [
      { createUnit: { id, name: MARKUP, parent: 'acme', description: MARKUP } },
      { createPerson: { id, name: MARKUP, unit: id, jobTitle: MARKUP, attributes: { [MARKUP]: MARKUP } } },
      { createGroup: { id, name: MARKUP } },
      {
        setReviewerTable: {
          id,
          name: MARKUP,
          rules: [{ step: MARKUP, covers: [{ unit: id }], reviewers: [{ person: 'cora' }] }],
        },
      },
    ],
    MARKUP,
  );
  const page = await open();
  async function expectText() {
    await page.getByRole('main').getByText(MARKUP).first().waitFor();
    await becomes(() => page.locator('.loading:visible').count(), 0);
    assert.equal(
      await page
        .locator('main :is(img, script), dialog :is(img, script), [role=option] :is(img, script), .failure')
        .count(),
      0,
    );
  }

  await item(page, MARKUP).click();
  await page.getByRole('link', { name: 'Open', exact: true }).click();
  await card(page, 'Members').getByRole('link', { name: MARKUP }).click();
  await shows(card(page, 'Who reviews this person?'), /Cora Vance/);
  await expectText();
  assert.equal(await page.title(), `${MARKUP} · Orgline`);

  for (const view of ['outline', 'people', 'groups', 'reviewers', 'history', 'changes?from=1&at=2']) {
    await page.evaluate((hash) => (location.hash = hash), `#/${view}`);
    await page.waitForFunction(() => !document.title.includes('<'));
    await expectText();
  }
  await page.getByRole('combobox').fill('<img');
  await page.getByRole('option').getByText(MARKUP).first().waitFor();
  await expectText();
});

scenario('the policy lets no string become markup, and files are checked on each use', async ({ open, server }) => {
  const { headers } = await fetch(server.url);
  assert.match(
    headers.get('content-security-policy') ?? '',
    /^default-src 'none'; script-src 'self'; style-src 'self';.*trusted-types 'none'$/,
  );
  const script = await fetch(`${server.url}/console/main.js`);
  assert.equal(script.headers.get('cache-control'), 'no-cache');
  assert.equal(
    (await fetch(script.url, { headers: { 'if-none-match': script.headers.get('etag') ?? '' } })).status,
    304,
  );
  assert.equal((await fetch(`${server.url}/console/missing.js`)).status, 404);

  // A second tab, because this breach is meant.
  const page = await (await open()).context().newPage();
  await page.goto(server.url);
  await assert.rejects(page.evaluate('document.body.innerHTML = "<b>text</b>"'), /TrustedHTML/);
});

scenario('the token of a link leaves the address and the history', async ({ open, server }) => {
  const page = await open();
  assert.equal(page.url(), `${server.url}/`);
  const { entries } = await (await page.context().newCDPSession(page)).send('Page.getNavigationHistory');
  assert.deepEqual(
    entries.filter(({ url }) => url.includes(server.token)),
    [],
  );
  await press(page, 'Sign out');
  await page.getByLabel('Access token').waitFor();
  assert.equal(await page.evaluate(() => JSON.stringify([{ ...localStorage }, { ...sessionStorage }])), '[{},{}]');
});

scenario('a wrong token is refused, and a revoked one ends the session', async ({ open, server }) => {
  const page = await open('#/person/pia', { token: null });
  await page.getByLabel('Access token').fill('wrong');
  await press(page, 'Sign in');
  await shows(page.getByRole('alert'), /does not accept this token/);

  const { id, secret } = await server.createToken(['READ']);
  await page.getByLabel('Access token').fill(secret);
  await press(page, 'Sign in');
  await shows(card(page, 'Memberships'), /Platform/);
  await server.graphql('mutation ($id: ID!) { revokeToken(id: $id) }', { id });
  await page.getByText('expired or was revoked').waitFor();
});

for (const [scope, offered] of Object.entries({
  READ: [],
  WRITE: ['New unit', 'Edit Builders', 'Import'],
  POLICY: ['Edit Deployers', 'New reviewer table'],
  AUDIT: ['Timeline', 'History'],
})) {
  scenario(`a token with ${scope} is offered only what it may do`, async ({ open, server }) => {
    const page = await open('', { token: (await server.createToken([scope])).secret });
    /** @param {string} name */
    const button = (name) => page.getByRole('button', { name, exact: true });
    const [tree, heading] = [
      item(page, 'Acme'),
      (/** @type {string} */ name) => page.getByRole('heading', { name, level: 1 }),
    ];
    const found = [];
    for (const [offer, route, ready, control] of /** @type {const} */ ([
      ['New unit', 'chart', tree, button('New unit')],
      ['Timeline', 'chart', tree, card(page, 'Timeline')],
      ['History', 'chart', tree, page.getByRole('link', { name: 'History' })],
      ['Edit Builders', 'group/builders', heading('Builders'), button('Edit')],
      ['Edit Deployers', 'group/deployers', heading('Deployers'), button('Edit')],
      ['New reviewer table', 'reviewers', card(page, 'Leave'), button('New reviewer table')],
      ['Import', 'transfer', card(page, 'Export'), card(page, 'Import')],
    ])) {
      await page.evaluate((hash) => (location.hash = hash), `#/${route}`);
      await ready.waitFor();
      await becomes(() => page.locator('.loading:visible').count(), 0);
      assert.equal(await page.locator('.failure').count(), 0);
      if (await control.count()) found.push(offer);
    }
    assert.deepEqual(found, offered);
  });
}
