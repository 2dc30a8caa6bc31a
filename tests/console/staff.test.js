import assert from 'node:assert/strict';
import { dayIn } from './days.js';
import { becomes, card, choose, confirm, item, itemNames, job, pick, press, scenario, shows } from './harness.js';

job(
  'a person is added with a manager and a first day, past or to come',
  async ({ signIn, server }) => {
    await server.graphql(`mutation {
    apply(options: { effectiveAt: "2020-01-01T00:00:00Z" }, changes: [
      { createUnit: { id: "acme", name: "Acme" } }, { createPerson: { id: "cora", name: "Cora Vance", unit: "acme" } }
    ]) { revision }
  }`);
    const user = await signIn();
    await user.visit('People');
    for (const [name, day] of /** @type {const} */ ([
      ['Ann Early', '2024-03-01'],
      ['Noor Later', dayIn(20)],
    ])) {
      await user.press('New person');
      await user.type('Name', name);
      await user.pick('Unit', 'Acme');
      await user.pick('Line manager', 'Cora Vance');
      await user.type('First day (optional)', day);
      await user.look('add-person');
      await user.confirm('Add');
    }
    await user.press('Open the plan');
    await user.sees(
      user.main,
      user.t('{name} joins', { name: 'Noor Later' }),
      user.t('Scheduled for {time}', { time: '' }).slice(0, 2),
    );

    /** @param {string} time */
    async function reportsAt(time) {
      const query =
        'query ($time: DateTime) { asOf(effective: $time) { person(id: "cora") { reports { nodes { name } } } } }';
      return (await server.graphql(query, { time })).asOf.person.reports.nodes.map(
        (/** @type {any} */ { name }) => name,
      );
    }
    assert.deepEqual(await reportsAt('2024-02-29T23:59:59Z'), []);
    assert.deepEqual(await reportsAt('2024-03-01T00:00:00Z'), ['Ann Early']);
    assert.deepEqual(await reportsAt(`${dayIn(19)}T23:59:59Z`), ['Ann Early']);
    assert.deepEqual(await reportsAt(`${dayIn(20)}T00:00:00Z`), ['Ann Early', 'Noor Later']);
  },
  'empty',
);

job('a manager is off-boarded, and the preview shows who gets the successor', async ({ signIn, server }) => {
  const user = await signIn('#/person/eli');
  await user.act('Eli Stone', 'Offboard…');
  await user.pick('Successor (optional)', 'Sam Reed');
  await user.confirm('Preview');
  await user.sees(
    user.dialog,
    'Pia Holt',
    user.t('Manager: {before} → {after}', { before: 'Eli Stone', after: 'Sam Reed' }),
  );
  await user.look('offboard');
  await user.confirm('Offboard');
  assert.deepEqual(
    await server.graphql(
      '{ eli: person(id: "eli") { disabled } pia: person(id: "pia") { manager { id } } unit(id: "engineering") { chiefs { id } } }',
    ),
    { eli: { disabled: true }, pia: { manager: { id: 'sam' } }, unit: { chiefs: [{ id: 'sam' }] } },
  );
});

scenario('a departure with a day to come is scheduled, and changes nothing yet', async ({ open, server }) => {
  const page = await open('#/person/pia');
  await choose(page, 'Actions for Pia Holt', 'Offboard…');
  await press(page, 'Preview');
  await page.getByLabel('Effective from').fill(dayIn(9));
  await shows(page.getByRole('dialog'), /as things stand today.*张三 Manager: Pia Holt → Eli Stone.*kept as a plan/);
  await confirm(page, 'Offboard');
  const state = '{ revision plans { name scheduledAt } }';
  const plans = [{ name: 'Offboard Pia Holt, with no successor', scheduledAt: `${dayIn(9)}T00:00:00Z` }];
  assert.deepEqual(await server.graphql(state), { revision: 1, plans });
  await press(page, 'Undo');
  await becomes(() => server.graphql(state), { revision: 1, plans: [] });
});

job('two people are merged, and two units', async ({ signIn, apply, server }) => {
  await apply([{ createPerson: { id: 'pholt', name: 'P. Holt', unit: 'sales' } }]);
  const user = await signIn('#/person/pholt');
  /** @param {string} name @param {string} into */
  async function merge(name, into) {
    await user.act(name, 'Merge into…');
    await user.pick('Merge into', into);
    await user.confirm('Preview');
    await user.look('merge');
    await user.confirm('Merge');
    await user.page.getByRole('heading', { level: 1, name: into }).waitFor();
  }
  await merge('P. Holt', 'Pia Holt');
  await user.pick('Search people, units and groups', 'Storage');
  await merge('Storage', 'Sales');
  const { unit, people } = await server.graphql(
    '{ unit(id: "sales") { members(sort: NAME) { nodes { id } } } people { totalCount } }',
  );
  assert.deepEqual([unit.members.nodes, people.totalCount], [[{ id: 'pia' }, { id: 'sam' }, { id: 'san' }], 5]);
});

job('cover is given until a day, and lasts through it', async ({ signIn, server }) => {
  const user = await signIn('#/person/sam');
  await user.act('Sam Reed', 'Give cover…');
  await user.pick('Stand-in', 'Pia Holt');
  await user.type('Last day (blank for no end)', dayIn(7));
  await user.look('cover');
  await user.confirm('Save');
  await user.sees(user.card('Details'), 'Stand-in', 'Pia Holt', user.t('Until {day}', { day: '' }).trim());
  await user.look('person');
  assert.deepEqual((await server.graphql('{ person(id: "sam") { standIn { id } standInUntil } }')).person, {
    standIn: { id: 'pia' },
    standInUntil: `${dayIn(8)}T00:00:00Z`,
  });

  await user.act('Sam Reed', 'Give cover…');
  await becomes(() => user.page.getByLabel(user.t('Last day (blank for no end)')).inputValue(), dayIn(7));
  await user.press(user.dialog.getByRole('button', { name: user.t('Remove {name}', { name: 'Pia Holt' }) }));
  await user.confirm('Save');
  assert.deepEqual(await server.graphql('{ person(id: "sam") { standIn { id } } upcoming { at } }'), {
    person: { standIn: null },
    upcoming: [],
  });
});

scenario('cover from a day to come ends on its own last day, after today’s has', async ({ open, apply, server }) => {
  await apply([{ updatePerson: { id: 'sam', standIn: 'pia', standInUntil: `${dayIn(3)}T00:00:00Z` } }]);
  const page = await open('#/person/sam');
  await choose(page, 'Actions for Sam Reed', 'Give cover…');
  await page.getByLabel('Effective from').fill(dayIn(10));
  await press(page, 'Save');
  await shows(page.getByRole('dialog'), /This could not be made on that day: (?!plan|change)/);
  await page.getByLabel('Last day').fill(dayIn(14));
  await confirm(page, 'Save');
  /** @param {number} days */
  const coverIn = async (days) =>
    (await server.graphql(`{ asOf(effective: "${dayIn(days)}T12:00:00Z") { person(id: "sam") { standIn { id } } } }`))
      .asOf.person.standIn?.id;
  assert.deepEqual(await Promise.all([2, 5, 14, 15].map(coverIn)), ['pia', undefined, 'pia', undefined]);
  await page.getByRole('link', { name: 'Open the plan' }).click();
  await shows(card(page, 'Changes'), /Pia Holt stands in for Sam Reed until/);
});

scenario('a preview names the scheduled plans that the change would harm', async ({ open }) => {
  const page = await open('#/people');
  const dialog = page.getByRole('dialog');
  await press(page, 'New person');
  await dialog.getByLabel('Name', { exact: true }).fill('Noor Later');
  await dialog.getByLabel('Job title').fill('Clerk');
  await press(dialog, 'Add');
  await shows(dialog, /Choose the unit in which they have this job title/);
  await pick(dialog, 'Unit', 'Storage');
  await pick(dialog, 'Line manager', 'Pia Holt');
  await dialog.getByLabel('First day').fill(dayIn(20));
  await confirm(page, 'Add');

  await page.evaluate(() => (location.hash = '#/person/pia'));
  await choose(page, 'Actions for Pia Holt', 'Offboard…');
  await press(dialog, 'Preview');
  await shows(dialog, /plan "Noor Later joins".* would give .*Pia Holt.* new links or access at \d+ \w+ \d{4}/);
  await press(dialog, 'Cancel');

  await page.getByRole('combobox', { name: 'Search people' }).fill('Engineering/Platform > Storage');
  await page.getByRole('option').first().click();
  await choose(page, 'Actions for Storage', 'Merge into…');
  await pick(dialog, 'Merge into', 'Sales');
  await press(dialog, 'Preview');
  await shows(dialog, /plan "Noor Later joins".* would fail.*no unit storage/);
});

scenario('a role is given until a day', async ({ open, server }) => {
  const page = await open('#/group/deployers');
  await press(card(page, 'Members'), 'Add members');
  await page.getByRole('combobox', { name: 'People, units or groups' }).fill('Sam Reed');
  await page.getByRole('option').first().click();
  await page.getByLabel('Last day').fill('2099-06-30');
  await confirm(page, 'Add');
  await shows(card(page, 'Members'), /Sam Reed .*Until 30 Jun 2099/);
  assert.deepEqual(await server.graphql('{ upcoming { at } }'), { upcoming: [{ at: '2099-07-01T00:00:00Z' }] });
});

job('nobody is missing from the people chart', async ({ signIn, apply }) => {
  await apply([
    { createPerson: { id: 'lone', name: 'Lee Lone', unit: 'sales' } },
    { createPerson: { id: 'gone', name: 'Gus Gone', disabled: true } },
    { createPerson: { id: 'left', name: 'Lou Left', superior: 'gone' } },
    { updatePerson: { id: 'eli', disabled: true } },
  ]);
  const user = await signIn('#/outline');
  await user.press('Reporting lines');
  const names = () => itemNames(user.page);
  await becomes(
    names,
    ['Cora Vance', 'Lee Lone', 'Lou Left', user.t('No manager'), 'Pia Holt', 'Sam Reed', '张三'].sort(),
  );
  await user.look('people-outline');
  await user.visit('Chart');
  await user.press('Reporting lines');
  await item(user.page, user.t('No manager')).waitFor();
  await user.look('people-chart');
});

scenario(
  'a link finds someone far down the list of those with no manager, who can be given one',
  async ({ open, apply, server }) => {
    await apply(Array.from({ length: 130 }, (_, n) => ({ createPerson: { id: `p${n}`, name: `Person ${n}` } })));
    const page = await open('#/chart?by=people&select=person:p125');
    await becomes(() => item(page, 'Person 125').getAttribute('aria-selected'), 'true');
    await choose(page, 'Actions for Person 125', 'Move…');
    await page.getByRole('combobox', { name: 'Line manager' }).fill('Sam Reed');
    await page.getByRole('option').first().click();
    await press(page, 'Preview');
    await shows(page.getByRole('dialog'), /Manager: nobody → Sam Reed/);
    await confirm(page, 'Move');
    await becomes(() => item(page, 'Person 125').getAttribute('aria-level'), '3');
    assert.equal((await server.graphql('{ person(id: "p125") { manager { id } } }')).person.manager.id, 'sam');
  },
);
