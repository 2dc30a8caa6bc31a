import assert from 'node:assert/strict';
import { dayIn } from './days.js';
import { becomes, card, choose, confirm, item, itemNames, job, press, scenario, shows } from './harness.js';

/** @import { Stage } from './harness.js' */

const MOVE = { moveUnit: { id: 'platform', parent: 'sales' } };

/** @param {Stage['server']} server @param {object[]} changes @param {string} [at] */
async function plan(server, changes, at) {
  const input = { id: 'spring', name: 'Spring', changes };
  await server.graphql('mutation ($input: CreatePlanInput!) { createPlan(input: $input) { id } }', { input });
  if (at) await server.graphql('mutation ($at: DateTime) { schedulePlan(id: "spring", at: $at) { id } }', { at });
}

job('a plan is drafted on the chart, mended, shared and scheduled', async ({ signIn, apply, server }) => {
  const user = await signIn();
  const { page, t } = user;
  await user.visit('Plans');
  await user.press('New plan');
  await user.type('Name', 'Spring');
  await user.confirm('Start editing');
  await user.sees(user.card('The plan on show'), 'Spring', 'Draft');

  await user.press('New unit');
  await user.type('Name', 'Product');
  await user.pick('Under (blank starts an organisation)', 'Acme');
  await user.confirm('Add to the plan');
  await user.sees(item(page, 'Product'), 'Added');
  for (const name of ['Storage', 'Platform']) {
    await user.pick('Search people, units and groups', name);
    await user.act(name, 'Move…');
    await user.pick('New parent', 'Product');
    await user.confirm('Add to the plan');
  }
  await user.press('Show in the chart');
  await user.sees(item(page, 'Platform'), 'Moved');
  await user.look('plan-chart');
  assert.equal((await server.graphql('{ revision }')).revision, 1);

  await apply([{ removeUnit: { id: 'storage', recursive: true } }]);
  await user.press(t('Review {n} change|Review {n} changes', { n: 3 }));
  await user.sees(user.main.getByRole('alert'), t('Change {n}: {message}', { n: 2, message: '' }), 'storage');
  await user.sees(user.card('Changes'), t('Move {name} to {target}', { name: 'Platform', target: 'Product' }));
  await user.sees(user.card('Impact'), 'Pia Holt', t('Joins {name}', { name: 'Product' }));
  await user.look('plan-problem');
  await user.press(t('Take change {n} out', { n: 2 }));
  await user.main.getByRole('alert').waitFor({ state: 'detached' });

  await page.context().grantPermissions(['clipboard-read', 'clipboard-write']);
  await user.press('Share…');
  await user.confirm('Copy');
  const link = await page.evaluate(() => navigator.clipboard.readText());
  await user.press('Schedule…');
  await user.type('Day', dayIn(30));
  await user.look('plan-schedule');
  await user.confirm('Schedule');
  assert.deepEqual((await server.graphql('{ plans { state scheduledAt changeCount } }')).plans, [
    { state: 'SCHEDULED', scheduledAt: `${dayIn(30)}T00:00:00Z`, changeCount: 2 },
  ]);

  const auditor = await signIn(new URL(link).hash, (await server.createToken(['AUDIT'])).secret);
  await auditor.sees(auditor.card('Impact'), 'Pia Holt');
  assert.equal(await auditor.page.getByRole('button', { name: t('Schedule…') }).count(), 0);
  await auditor.visit('Plans');
  await auditor.sees(auditor.card('Coming up'), 'Spring');
  await auditor.look('plans');
});

scenario('a drag inside a scheduled plan says that it is a draft again, and is undone', async ({ open, server }) => {
  await plan(server, [{ createUnit: { id: 'legal', name: 'Legal', parent: 'acme' } }], `${dayIn(5)}T00:00:00Z`);
  const page = await open('#/chart?plan=spring');
  await item(page, 'Sales').dragTo(item(page, 'Legal'), { steps: 3 });
  await shows(page.locator('.toasts'), /Added to the plan.*a draft again/);
  await shows(item(page, 'Sales'), /from Acme Moved/);
  await press(page, 'Undo');
  await becomes(() => server.graphql('{ revision plans { changeCount } }'), {
    revision: 1,
    plans: [{ changeCount: 1 }],
  });

  // An import writes to the company itself, so it must not seem to be inside the plan.
  await page.getByRole('link', { name: 'People' }).click();
  await card(page, 'The plan on show').waitFor();
  await page.getByRole('link', { name: 'Import and export' }).click();
  await card(page, 'The plan on show').waitFor({ state: 'detached' });
});

scenario('a plan is applied at once, and a reader finds no plans', async ({ open, server }) => {
  await plan(server, [MOVE]);
  const reader = await open('#/chart?plan=spring', { token: (await server.createToken(['READ'])).secret });
  await shows(reader.getByRole('main'), /may not see it/);
  assert.equal(await reader.getByRole('link', { name: 'Plans' }).count(), 0);
  await press(reader, 'Leave the plan');
  await item(reader, 'Acme').waitFor();

  const page = await open('#/plan/spring', { token: (await server.createToken(['WRITE'])).secret });
  await choose(page, 'Actions for Spring', 'Apply now…');
  await shows(page.getByRole('dialog'), /Pia Holt.*Loses cloud/);
  await confirm(page, 'Apply');
  await shows(page.getByRole('main'), /Applied Changes 1 Move Platform to Sales$/);
  assert.equal((await server.graphql('{ unit(id: "platform") { parent { id } } }')).unit.parent.id, 'sales');
});

job(
  'the timeline runs on into the future, and can follow effective dates',
  async ({ signIn, server }) => {
    for (const [id, parent, effectiveAt] of [
      ['Acme', null, '2020-01-01T00:00:00Z'],
      ['Sales', 'Acme', '2021-06-01T00:00:00Z'],
    ]) {
      const mutation =
        'mutation ($input: CreateUnitInput!, $options: WriteOptions) { createUnit(input: $input, options: $options) { revision } }';
      await server.graphql(mutation, { input: { id, name: id, parent }, options: { effectiveAt } });
    }
    await plan(server, [{ createUnit: { name: 'Legal', parent: 'Acme' } }], `${dayIn(40)}T09:00:00Z`);
    const user = await signIn();
    /** @param {string[]} names */
    const charts = (...names) => becomes(() => itemNames(user.page), names);
    await charts('Acme', 'Sales');

    const handle = user.page.getByRole('slider', { name: user.t('Moment on show') });
    await becomes(() => handle.getAttribute('max'), '3');
    await user.reach(handle);
    await (user.onPhone ? user.press('Next change') : user.page.keyboard.press('End'));
    await charts('Acme', 'Legal', 'Sales');
    assert.match(user.page.url(), new RegExp(`at=${dayIn(40)}`));
    assert.equal(await user.page.getByRole('button', { name: user.t('New unit') }).count(), 0);
    await user.press('Compare');
    await user.sees(item(user.page, 'Legal'), 'Added');
    await user.look('future');
    await user.press('Compare');

    await user.type('Go to a day', '2021-05-31');
    await charts();
    await user.press('Effective dates');
    await charts('Acme');
    await user.press('Next change');
    await charts('Acme', 'Sales');
    await user.sees(user.card('Timeline'), '2021', 'As it truly was');
    await user.look('effective');
  },
  'empty',
);

job('a failed plan shows on every page to those who can mend it, until it is mended', async ({ signIn, server }) => {
  await plan(server, [MOVE]);
  const [writer, auditor] = await Promise.all([['WRITE'], ['AUDIT']].map((scopes) => server.createToken(scopes)));
  const user = await signIn('', writer?.secret);
  // One request, so that the token is gone however soon the plan is due.
  const { secret, id } = await server.createToken(['ADMIN']);
  await server.graphql(
    'mutation ($at: DateTime, $id: ID!) { schedulePlan(id: "spring", at: $at) { id } revokeToken(id: $id) }',
    { at: new Date(Date.now() + 2000), id },
    secret,
  );
  const banner = user.page.locator('.banner.failed');
  await user.sees(banner, user.t('The plan “{name}” failed, and changed nothing.', { name: 'Spring' }));
  await user.visit('People');
  await banner.waitFor();
  await user.look('failed-plan');
  const other = await signIn('#/plans', auditor?.secret);
  await other.sees(other.card('Open plans'), 'Spring');
  assert.equal(await other.page.locator('.banner.failed').count(), 0);

  await user.press('Open the plan');
  await user.act('Spring', 'Apply now…');
  await user.confirm('Apply');
  await banner.waitFor({ state: 'detached' });
});
