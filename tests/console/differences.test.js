import { becomes, card, choose, pick, press, scenario, shows, upload } from './harness.js';

/** Commits that change no node, and what the page of changes says of each. @type {[object, RegExp][]} */
const LINKS = [
  [
    { setRelations: { person: 'pia', superiors: ['sam'] } },
    /Pia Holt Reports to: .*Eli Stone.* .*Sam Reed.*Who is affected Pia Holt Manager: Eli Stone → Sam Reed/,
  ],
  [
    { addMembers: { unit: 'platform', people: ['pia'], jobTitle: '<i>Architect</i>' } },
    /Pia Holt Job title in Platform: Engineer <i>Architect<\/i>/,
  ],
  [{ addMembers: { unit: 'storage', people: ['san'], chief: true } }, /张三 Chief in Storage: No Yes/],
  [{ addToGroup: { group: 'builders', entries: [{ person: 'pia' }] } }, /Pia Holt Member of Builders Added/],
  [
    { revoke: { from: { group: 'deployers' }, namespace: 'cloud', resource: 'production' } },
    /Deployers Access to cloud \/ production: deploy Removed/,
  ],
  [{ setReviewerTable: { id: 'travel', name: 'Travel', rules: [] } }, /Reviewer table: Travel Added/],
];

scenario('a commit that changes only a link never reads as empty', async ({ open, apply, server }) => {
  const page = await open();
  for (const [change, listed] of LINKS) {
    const revision = await apply([change]);
    await page.goto(`${server.url}/#/changes?from=${revision - 1}&at=${revision}`);
    await shows(page.locator('.diff'), listed);
    await shows(page.getByRole('main'), /^(?!.*(\b0 People affected|Nobody)).* 1 Links changed/);
  }
  await page.goto(`${server.url}/#/chart?from=2&at=3`);
  await shows(page.locator('.legend'), /0 Edited 1 Links changed See what changed/);
});

scenario('a comparison says who was disabled or enabled, and when nothing differs', async ({ open, apply, server }) => {
  await apply([{ updatePerson: { id: 'sam', disabled: true } }]);
  await apply([{ updatePerson: { id: 'sam', disabled: false } }]);
  const page = await open('#/changes?from=1&at=2');
  const sam = page.locator('.impact').filter({ has: page.getByRole('link', { name: 'Sam Reed' }) });
  await shows(sam, /Disabled/);
  await page.goto(`${server.url}/#/changes?from=2&at=3`);
  await shows(sam, /Enabled/);
  await page.goto(`${server.url}/#/changes?from=1&at=3`);
  await shows(page.getByRole('main'), /joined and left in between.*There is no difference/);
});

scenario('removing a manager of ten previews eleven people', async ({ open, apply }) => {
  const reports = Array.from({ length: 10 }, (_, n) => [
    { createPerson: { id: `r${n}`, name: `Report ${n}` } },
    { setRelations: { person: `r${n}`, superiors: ['max'] } },
  ]);
  await apply([{ createPerson: { id: 'max', name: 'Max Lund', unit: 'sales' } }, ...reports.flat()]);
  const page = await open('#/person/max');
  await choose(page, 'Actions for Max Lund', 'Remove…');
  await shows(page.getByRole('dialog'), /11 Links changed 11 People affected/);
  await shows(page.locator('.impact', { hasText: 'Report 9' }), /Manager: Max Lund → nobody/);
});

scenario('a long preview lists the rest on request', async ({ open, apply, server }) => {
  const ids = Array.from({ length: 60 }, (_, n) => `r${n}`);
  await apply(ids.map((id) => ({ createPerson: { id, name: id, unit: 'storage' } })));
  const page = await open('#/unit/storage');
  const impacts = () => page.locator('.preview .impact').count();
  await choose(page, 'Actions for Storage', 'Remove…');
  await becomes(impacts, 50);
  await press(page.getByRole('dialog'), 'Show more (11 left)');
  await becomes(impacts, 61);
  await press(page, 'Cancel');

  await page.goto(`${server.url}/#/transfer`);
  await upload(page, ['id,name,department,title', ...ids.map((id) => `${id},${id},Acme/Sales,Seller`)].join('\n'));
  await becomes(impacts, 50);
  await press(page.locator('.preview'), 'Show more (10 left)');
  await becomes(impacts, 60);
});

scenario('an offboarding previews the links that it hands over', async ({ open }) => {
  const page = await open('#/person/eli');
  await choose(page, 'Actions for Eli Stone', 'Offboard…');
  await pick(page, 'Successor (optional)', 'Sam Reed');
  await press(page, 'Preview');
  const preview = page.getByRole('dialog').locator('.diff');
  await shows(preview, /Sam Reed Member of Engineering: Chief/);
  await shows(preview, /Eli Stone Disabled.*Pia Holt Manager: Eli Stone → Sam Reed/);
});

scenario('an undo and an import preview a job title', async ({ open, apply, server }) => {
  await apply([{ addMembers: { unit: 'platform', people: ['pia'], jobTitle: 'Architect' } }]);
  const page = await open('#/history');
  await choose(page, 'Actions for revision 2', 'Undo this change…');
  await shows(page.getByRole('dialog'), /1 Links changed.*Job title in Platform: Architect Engineer/);
  await press(page, 'Cancel');

  await page.goto(`${server.url}/#/transfer`);
  await upload(page, 'id,name,department,title\npia,Pia Holt,Acme/Engineering/Platform,Fellow\n');
  await shows(card(page, 'Import').locator('.diff'), /Job title in Platform: Architect Fellow/);
});
