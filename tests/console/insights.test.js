import assert from 'node:assert/strict';
import { COMPANY } from './company.js';
import { clerks, draftPlan } from './fixtures.js';
import { becomes, card, job, pick, press, scenario, shows } from './harness.js';

/** @import { Locator } from 'playwright-core' */
/** @import { Server } from './harness.js' */
/** @import { User } from './user.js' */

const NOW = new Date();

/** A day of the month that is so many from this one. @param {number} months @param {number} date 0 is the last of the month before */
const day = (months, date) =>
  new Date(Date.UTC(NOW.getUTCFullYear(), NOW.getUTCMonth() + months, date)).toISOString().slice(0, 10);

/** @param {Server} server @param {string} when a day @param {object[]} changes */
const applyOn = (server, when, changes) =>
  server.graphql(
    'mutation ($changes: [Change!]!, $at: DateTime) { apply(changes: $changes, options: { effectiveAt: $at }) { revision } }',
    { changes, at: `${when}T12:00:00Z` },
  );

/** Five people two years ago. Three join Sales five months ago, one leaves two months ago, and one is to join in two. @param {Server} server */
async function grow(server) {
  await applyOn(server, day(-24, 10), COMPANY);
  await applyOn(server, day(-5, 10), clerks(3, 'sam'));
  await applyOn(server, day(-2, 10), [{ updatePerson: { id: 'san', disabled: true } }]);
  const id = await draftPlan(server, 'Hire', [{ createPerson: { name: 'Nia Bell', unit: 'platform' } }]);
  await server.graphql('mutation ($id: ID!, $at: DateTime) { schedulePlan(id: $id, at: $at) { id } }', {
    id,
    at: `${day(2, 10)}T12:00:00Z`,
  });
}

/** The lines of a card's CSV file. @param {User} user @param {Locator} scope */
async function csvOf(user, scope) {
  const { bytes } = await user.download(() => user.press(scope.getByRole('button', { name: user.t('Download CSV') })));
  return String(bytes).trim().split('\r\n');
}

job(
  'HR sees headcount, joiners and leavers over time, and spans of control',
  async ({ signIn, server }) => {
    await grow(server);
    const user = await signIn();
    await user.visit('Statistics');
    const [trend, spans] = [user.card('Headcount over time'), user.card('Spans of control today')];
    await user.sees(trend, '5', 'Headcount at the start', '3', 'Joiners', '1', 'Leavers', '7');
    await user.sees(spans, '3', 'Managers', '2', 'Median span', 'The widest spans', 'Sam Reed', 'Cora Vance');
    await user.look('statistics');

    // The last of the fourteen months holds the plan.
    const bars = trend.getByRole('slider', { name: user.t('Joiners and leavers') });
    await user.reach(bars);
    const area = bars.locator('..');
    const { width = 0 } = (await area.boundingBox()) ?? {};
    await (user.onPhone ? area.tap({ position: { x: width - 5, y: 20 } }) : user.page.keyboard.press('End'));
    const figures = user.t('{joiners} joined, {leavers} left', { joiners: 1, leavers: 0 });
    const reading = user.t('planned: {figures}', { figures });
    await user.sees(trend, reading);
    assert.ok((await bars.getAttribute('aria-valuetext'))?.endsWith(reading));

    const [actual, planned] = [user.t('Actual'), user.t('Planned')];
    const lines = await csvOf(user, trend);
    assert.equal(lines[1], `${day(-11, 1)},${day(-10, 0)},${actual},0,0,5`);
    assert.equal(lines[7], `${day(-5, 1)},${day(-4, 0)},${actual},3,0,8`);
    assert.equal(lines[10], `${day(-2, 1)},${day(-1, 0)},${actual},0,1,7`);
    assert.equal(lines.at(-1), `${day(2, 1)},${day(2, 10)},${planned},1,0,8`);
    await user.press(trend.locator('summary'));
    const cells = await trend.locator('tbody tr').allInnerTexts();
    assert.deepEqual(
      cells.map((row) => row.trim().replace(/\s+/g, ',')),
      lines.slice(1),
    );
    assert.deepEqual((await csvOf(user, spans)).slice(1, 5), ['1,1', '2,1', '3,1', '4,0']);
    await user.look('statistics-spans');

    await user.pick('Only for this unit and those below', 'Engineering');
    await user.type('First day', day(-2, 8));
    await user.type('Last day', day(-2, 11));
    await user.sees(trend, '3', 'Headcount at the start', '0', 'Joiners', '1', 'Leavers', '2');
    await becomes(() => trend.locator('tbody tr').count(), 4);
    assert.equal((await csvOf(user, trend))[3], `${day(-2, 10)},${day(-2, 10)},${actual},0,1,2`);
    await user.press(spans.getByRole('link', { name: 'Eli Stone' }));
    await user.page.getByRole('heading', { name: 'Eli Stone', level: 1 }).waitFor();
  },
  'empty',
);

scenario(
  'statistics begin with the records, follow commits, and explain a bad range',
  async ({ open, apply, server }) => {
    const page = await open('#/insights');
    const trend = card(page, 'Headcount over time');
    await shows(trend, /5 Headcount at the start 0 Joiners 0 Leavers 5 .* not counted as joiners/);
    await apply(clerks(25, 'sam'));
    await shows(trend, /25 Joiners 0 Leavers 30 /);
    await shows(
      card(page, 'Spans of control today'),
      /4 Managers 1\.5 Median span 7\.3 Average span 25 Widest span.* 20\+/,
    );

    for (const [query, message] of Object.entries({
      'since=soon': /“soon” in place of a day/,
      [`since=${day(2, 1)}&until=${day(1, 1)}`]: /first day must not be after the last/,
      'until=2001-01-01': /The records begin on .* Choose a later day/,
      [`until=${day(12, 1)}&step=day`]: /more than 198 columns/,
    })) {
      await page.goto(`${server.url}/#/insights?${query}`);
      await shows(trend.getByRole('alert'), message);
    }
    // A unit that is gone still has a past, but no spans today.
    await page.goto(`${server.url}/#/insights?unit=nowhere`);
    await shows(card(page, 'Spans of control today').getByRole('alert'), /nowhere/);
    await shows(trend, /0 Joiners/);
    await press(page, 'Remove nowhere');
    await shows(trend, /25 Joiners/);
  },
);

scenario('a reader sees only the spans, and a large directory is counted again on request', async (stage) => {
  await stage.apply(clerks(2100, 'sam'));
  const { secret } = await stage.server.createToken(['READ']);
  const page = await stage.open('#/insights', { token: secret });
  const spans = card(page, 'Spans of control today');
  await shows(spans, /2,100 Widest span/);
  assert.equal(await card(page, 'Headcount over time').count(), 0);

  await stage.apply([{ createPerson: { name: 'Nia Bell', superior: 'sam' } }]);
  await shows(spans, /The directory has changed since.* 2,100 Widest span/);
  await press(spans, 'Count again');
  await shows(spans, /^(?!.*has changed).* 2,101 Widest span/);
  await pick(page, 'Only for this unit and those below', 'Engineering');
  await shows(spans, /2 Managers 1 Median span/);
});
