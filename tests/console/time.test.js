import assert from 'node:assert/strict';
import { dayIn } from './days.js';
import { becomes, card, item, press, scenario, shows } from './harness.js';

scenario(
  'dragging the timeline shows the chart of that day, read-only',
  async ({ open, server }) => {
    const page = await open();
    await shows(card(page, 'Timeline'), /Now Revision 200/);
    const track =
      (await page.getByRole('slider', { name: 'Moment on show' }).boundingBox()) ?? assert.fail('no timeline');
    await page.mouse.move(track.x + track.width - 9, track.y + track.height / 2);
    await page.mouse.down();
    await page.mouse.move(track.x + track.width / 5, track.y + track.height / 2);
    await page.mouse.up();
    const day = () => /at=(\d{4}-\d\d-\d\d)/.exec(page.url())?.[1] ?? dayIn(0);
    // The drag starts in the future, and the address names that day first.
    await becomes(async () => day() < dayIn(0), true);

    const time = `${day()}T23:59:59Z`;
    const headcount = 'unit(id: "tidewell") { memberCount(deep: true) }';
    const { asOf, unit } = await server.graphql(
      `query ($time: DateTime) { ${headcount} asOf(time: $time) { ${headcount} } }`,
      { time },
    );
    assert.notEqual(asOf.unit.memberCount, unit.memberCount);
    const shown = () => item(page, 'Tidewell Robotics').locator('.headcount').innerText().then(Number);
    await becomes(shown, asOf.unit.memberCount);
    assert.equal(await page.getByRole('button', { name: 'New unit' }).count(), 0);

    await page.reload();
    await becomes(shown, asOf.unit.memberCount);
    await press(card(page, 'Timeline'), 'Back to now');
    await becomes(shown, unit.memberCount);
  },
  'demo',
);

scenario('two points show what was added, moved and removed, and who was affected', async ({ open, apply }) => {
  await apply([{ createUnit: { id: 'legal', name: 'Legal', parent: 'acme' } }]);
  await apply([{ moveUnit: { id: 'platform', parent: 'sales' } }], 'Closer to customers');
  await apply([{ removeUnit: { id: 'storage', recursive: true } }]);
  const page = await open();
  await shows(card(page, 'Timeline'), /Revision 4/);
  await press(page, 'Compare');
  const from = page.getByRole('slider', { name: 'Compare from' });
  await from.press('ArrowLeft');
  await from.press('ArrowLeft');
  await page.waitForURL(/from=1/);

  await shows(item(page, 'Legal'), /Added/);
  await shows(item(page, 'Platform'), /from Engineering Moved/);
  await shows(item(page, 'Storage'), /Removed/);
  await shows(item(page, 'Engineering'), /−2/);
  const colours = await Promise.all(
    ['Acme', 'Legal', 'Platform', 'Storage'].map((name) =>
      item(page, name).evaluate((element) => getComputedStyle(element).borderColor),
    ),
  );
  assert.equal(new Set(colours).size, 4);

  await page.getByRole('link', { name: 'See what changed' }).click();
  await shows(page.getByRole('main'), /1 Added 1 Moved 1 Removed 0 Edited 1 Links changed 2 People affected/);
  await shows(
    page.locator('.impact', { hasText: 'Pia Holt' }),
    /Joins Sales.*Leaves Engineering.*Loses cloud \/ production.*Eli Stone → Sam Reed/,
  );

  await page.getByRole('link', { name: 'Platform', exact: true }).click();
  await shows(card(page, 'History'), /as recorded.*Revision 3 Closer to customers/);
  const filtered = page.getByRole('link', { name: 'Filter by date and kind' });
  assert.match((await filtered.getAttribute('href')) ?? '', /from=/);
});

scenario('a removed unit keeps its history, and stepping back finds it', async ({ open, apply }) => {
  await apply([{ removeUnit: { id: 'storage', recursive: true } }], 'Outsourced');
  const page = await open('#/unit/storage');
  await shows(page.getByRole('main'), /Storage \(storage\) It does not exist at this moment.*Revision 2 Outsourced/);
  await shows(card(page, 'Timeline'), /Revision 2/);
  await press(page, 'Previous change');
  await shows(card(page, 'Members'), /张三/);
});
