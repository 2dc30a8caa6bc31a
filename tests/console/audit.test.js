import assert from 'node:assert/strict';
import { becomes, card, job, pick, press, scenario, shows } from './harness.js';

/** @import { Locator } from 'playwright-core' */
/** @import { Server } from './harness.js' */

const APPROVERS = ['Elena Petrova', 'Martin Cole', 'Oliver Grant', 'Leila Amari'];

/** @param {Locator} scope */
const names = (scope) => scope.locator('.tenure > .identity').allInnerTexts();

/** @param {Server} server @param {number} revision @returns {Promise<string>} */
const timeOf = async (server, revision) =>
  (await server.graphql(`{ commit(revision: ${revision}) { time } }`)).commit.time;

/** @param {string} text */
const csvRows = (text) => text.trim().split('\n').slice(1);

job(
  'an auditor sees who could approve payments in a period on a time axis, and downloads it',
  async ({ signIn, server }) => {
    const user = await signIn('', (await server.createToken(['READ', 'AUDIT'])).secret);
    const [start = '', given = '', taken = '', end = ''] = await Promise.all(
      [50, 60, 80, 100].map((revision) => timeOf(server, revision)),
    );
    const [since, until] = [start.slice(0, 10), end.slice(0, 10)];
    await user.visit('Audit');
    await user.select('What has been granted', 'erp / payments:* (approve)');
    await user.type('First day', since);
    await user.type('Last day', until);
    await user.page.waitForURL(new RegExp(`until=${until}`));

    // The address alone holds every choice.
    await user.page.reload();
    await becomes(() => names(user.main), APPROVERS);
    const leila = user.main.locator('.tenure').last();
    await user.sees(leila, user.t('Revision {n}', { n: 60 }), 'FIN-212', 'cover has ended', 'Payment approvers');
    const lane = (await leila.locator('.lane').boundingBox()) ?? assert.fail('no lane');
    const bar = (await leila.locator('.lane > b').boundingBox()) ?? assert.fail('no bar');
    const length = Date.parse(until) + 86_400_000 - Date.parse(since);
    /** @param {string} time */
    const placeOf = (time) => lane.x + (lane.width * (Date.parse(time) - Date.parse(since))) / length;
    assert.ok(Math.abs(bar.x - placeOf(given)) < 1, 'the bar starts when the role was given');
    assert.ok(Math.abs(bar.x + bar.width - placeOf(taken)) < 1, 'the bar ends when the role was taken');
    await leila.scrollIntoViewIfNeeded();
    await user.look('audit-access');

    const csv = await user.download(() => user.press('Download CSV'));
    assert.equal(csv.name, `orgline-access-erp-payments-approve-${since}-to-${until}.csv`);
    const listed = csvRows(String(csv.bytes)).map((row) => APPROVERS.find((name) => row.includes(name)));
    assert.deepEqual(listed, APPROVERS);
  },
  'demo',
);

job('an auditor lists the members of a role that is gone, and of a unit', async ({ signIn, apply }) => {
  await apply([{ addToGroup: { group: 'deployers', entries: [{ person: 'sam' }] } }], 'Release week');
  await apply([{ removeGroup: { id: 'deployers' } }], 'Deploys are automatic');
  const user = await signIn('#/audit');
  await user.press('Members');
  await user.pick('Role, group or unit', 'Deployers');
  await user.press('This year');
  const begins = user.t('The history begins on {time}. Nothing is recorded of the time before.', { time: '|' });
  await user.sees(user.main.locator('.warnings'), ...begins.split('|'));
  await becomes(() => names(user.main), ['Eli Stone', 'Sam Reed', 'Pia Holt', '张三']);
  await user.sees(user.main, 'No longer exists', 'Sam Reed', 'Release week', 'Deploys are automatic');
  await user.look('audit-members');
  const workbook = await user.download(() => user.press('Download Excel'));
  assert.match(workbook.name, /^orgline-members-deployers-\d{4}-01-01-to-now\.xlsx$/);
  assert.equal(String(workbook.bytes.subarray(0, 2)), 'PK');

  await user.pick('Role, group or unit', 'Platform');
  await becomes(() => names(user.main), ['Pia Holt', '张三']);
  const rows = csvRows(String((await user.download(() => user.press('Download CSV'))).bytes));
  assert.deepEqual(
    rows.map((row) => /Pia Holt|张三/.exec(row)?.[0]),
    ['Pia Holt', '张三'],
  );
});

scenario('a group that went among more removals than are read is found by its id', async ({ open, apply }) => {
  const ids = Array.from({ length: 1000 }, (_, n) => `temp-${n}`);
  await apply(ids.map((id) => ({ createPerson: { id, name: id } })));
  await apply([...ids.map((id) => ({ removePerson: { id } })), { removeGroup: { id: 'deployers' } }]);
  const page = await open('#/audit/members');
  await pick(page, 'Role, group or unit', 'deployers');
  await becomes(() => names(card(page, 'Members of Deployers')), ['Eli Stone', 'Pia Holt', '张三']);
});

job('an auditor verifies the log, notes its hash, and checks against it later', async ({ signIn, server, apply }) => {
  const user = await signIn('#/audit');
  await user.page.context().grantPermissions(['clipboard-read', 'clipboard-write']);
  await user.press('Verify the log');
  await user.press('Verify');
  await user.sees(user.main, 'The log is intact.');
  await user.press('Copy the hash');
  const { hash } = await server.graphql('{ hash }');
  await becomes(() => user.page.evaluate(() => navigator.clipboard.readText()), hash);
  await user.press('Dismiss');

  await server.graphql('mutation { erasePerson(input: { id: "san" }) { revision } }');
  await apply([{ updatePerson: { id: 'pia', name: 'Pia Lund' } }]);
  const noted = 'A hash that you noted earlier (optional)';
  await user.type(noted, hash.replace(/^./, hash.startsWith('0') ? '1' : '0'));
  await user.press('Verify');
  await user.sees(
    user.main.getByRole('alert'),
    'The log failed the check.',
    'No revision has your hash. If you copied it correctly, the log has been rewritten or cut short.',
  );
  await user.look('verify-fault');

  await user.type(noted, hash);
  await user.type('Its revision (optional)', '1');
  await user.press('Verify');
  const { verify } = await server.graphql('{ verify { hash events } }');
  const proof = 'Your hash is that of revision {n}, so everything up to there is as it was, apart from erased data.';
  await user.sees(user.main.getByRole('status'), 'The log is intact.', user.t(proof, { n: 1 }));
  const facts = await user.main.locator('.facts dd').allInnerTexts();
  assert.deepEqual(
    facts.slice(1).map((fact) => fact.split('\n')[0]),
    ['3', verify.hash, String(verify.events), '1'],
  );
  await user.look('verify');
});

scenario('a hash that cannot be checked, or that the log does not reach, is told apart', async ({ open, server }) => {
  const page = await open('#/verify');
  const { hash } = await server.graphql('{ hash }');
  for (const [noted, revision, said] of /** @type {[string, string, RegExp][]} */ ([
    [hash.slice(1), '', /64 characters/],
    ['', '1', /Enter the hash/],
    [hash, '0', /failed the check.*that of revision 1, and not/],
    ['a'.repeat(64), '9', /failed the check.*only up to revision 1/],
  ])) {
    await page.getByLabel('A hash that you noted earlier').fill(noted);
    await page.getByLabel('Its revision').fill(revision);
    await press(page, 'Verify');
    await shows(page.getByRole('main').getByRole('alert'), said);
    assert.equal(await page.getByRole('button', { name: 'Copy the hash' }).count(), 0);
  }
});

scenario('a resource is reached from its card, from what was once granted, and by typing', async (stage) => {
  const { open, apply, server } = stage;
  const book = { namespace: 'shop', resource: '<b>books</b>:*' };
  await apply([{ grant: { to: { person: 'sam' }, ...book, actions: ['read'] } }]);
  await apply([{ revoke: { from: { person: 'sam' }, ...book } }]);
  const page = await open('#/group/deployers');
  const main = page.getByRole('main');
  await card(page, 'Resources').getByRole('link', { name: 'Who has had this?' }).click();
  await becomes(() => names(card(page, 'Access to cloud / production')), ['Eli Stone', 'Pia Holt', '张三']);

  const gone = page.locator('optgroup[label="No longer granted"] > option');
  await becomes(() => gone.allTextContents(), ['shop / <b>books</b>:*', 'shop / <b>books</b>:* (read)']);
  await page.getByLabel('What has been granted').selectOption('shop / <b>books</b>:* (read)');
  await page.getByLabel('Resource', { exact: true }).fill('<b>books</b>:7');
  await shows(card(page, 'Access to shop / <b>books</b>:7 (read)'), /Sam Reed .*Revision 3 .*A grant of their own/);
  await page.getByLabel('Action', { exact: true }).fill('raed');
  await shows(main, /0 people had this access.*No grant has ever allowed this/);

  await page.goto(`${server.url}/#/audit/members`);
  await pick(page, 'Role, group or unit', 'Sales');
  await press(page, 'Last year');
  await shows(main, /ends before the history begins/);
  for (const [query, said] of Object.entries({
    'node=sales': /“sales”, which names no person, unit or group/,
    'node=unit:sales&since=2020-02-30': /“2020-02-30”, which is not a day/,
    'node=unit:sales&since=2020-02-02&until=2020-02-01': /ends before it starts/,
    'node=unit:sales&since=2999-01-01': /has not begun/,
  })) {
    await page.goto(`${server.url}/#/audit/members?${query}`);
    await shows(main, said);
  }
});

job(
  'a page that shows one end of a period names that moment',
  async ({ signIn, server }) => {
    const user = await signIn('#/group/payment-approvers?from=50&at=100');
    const note = user.page.getByRole('note');
    const format = { dateStyle: 'medium', timeStyle: 'short', timeZone: 'UTC' };
    const time = await user.page.evaluate(
      ([instant, options]) => new Date(String(instant)).toLocaleString(navigator.language, Object(options)),
      [await timeOf(server, 100), format],
    );
    const end = user.t('{time}, as recorded', { time });
    await user.sees(note, user.t('The first card covers the period. The rest shows only its end: {end}.', { end }));
    await becomes(() => names(user.card('Members during the period')), APPROVERS);
    await user.sees(user.main, 'Leila Amari', user.t('At the end of the period: {end}', { end }), 'Members');
    await user.look('period-group');

    for (const view of ['people', 'groups', 'reviewers', 'transfer', 'person/leila.amari']) {
      await user.page.goto(`${server.url}/#/chart?from=50&at=100`);
      await user.sees(note, 'This page compares the two ends. What came and went in between is not shown.');
      await user.page.goto(`${server.url}/#/${view}?from=50&at=100`);
      await user.sees(note, user.t('This page shows only the end of the period: {end}.', { end }));
    }
    await user.look('period-person');

    // The audit takes the period over, and covers all of it.
    await user.visit('Audit');
    await user.select('What has been granted', 'erp / payments:*');
    const { accessDuring } = await server.graphql(`{
      accessDuring(namespace: "erp", resource: "payments:*", from: { revision: 50 }, to: { revision: 100 }) {
        nodes { person { name } }
      }
    }`);
    await becomes(
      () => names(user.main),
      accessDuring.nodes.map((/** @type {any} */ tenure) => tenure.person.name),
    );
    assert.equal(await note.count(), 0);
  },
  'demo',
);

scenario('a recorded period is never called effective or planned, nor the reverse', async ({ open, server }) => {
  const today = (await timeOf(server, 1)).slice(0, 10);
  const page = await open(`#/unit/sales?from=${today}&at=${today}&dates=effective`);
  const period = card(page, 'Members during the period');
  await shows(page.getByRole('note'), /only its end: .*, by effective dates/);
  await shows(period, /not by its effective date.*, as recorded/);
  await page.goto(`${server.url}/#/unit/sales?from=1&at=2999-01-01`);
  await shows(page.getByRole('note'), /only its end: 1 Jan 2999, as planned/);
  await shows(period, /^(?!.*2999).*leaves out what is planned.* → Now, as recorded/);
  await page.goto(`${server.url}/#/changes?from=1&at=2999-01-01`);
  await shows(page.locator('.page-head'), /→ 1 Jan 2999, as planned/);
});
