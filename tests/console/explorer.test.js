import assert from 'node:assert/strict';
import { card, press, scenario, shows } from './harness.js';

scenario('/graphiql completes, runs and documents queries with no other host', async ({ open }) => {
  const page = await open('graphiql');
  const [query, answer, schema] = [
    page.getByLabel('Query', { exact: true }),
    card(page, 'Answer'),
    page.getByRole('complementary', { name: 'Schema' }),
  ];
  await schema.getByRole('searchbox').fill('flatGroups');
  await shows(schema, /Person\.flatGroups: \[OrgNode!\]!/);

  await query.fill('query ($id: ID!) { person(id: $id) { ');
  await query.pressSequentially('reportingL');
  await page.getByRole('option', { name: 'reportingLine' }).waitFor();
  await query.press('Tab');
  await query.pressSequentially(' { name } } }');
  await page.getByLabel('Variables').fill('{ id }');
  await press(page, 'Run');
  await shows(answer, /variables are not JSON/);
  await page.getByLabel('Variables').fill('{ "id": "eli" }');
  await query.press('Control+Enter');
  await shows(answer, /"reportingLine": \[ \{ "name": "Cora Vance" \} \]/);
});

scenario('every example runs, and a subscription streams', async ({ open, apply, server }) => {
  const page = await open('#/explorer');
  const answer = card(page, 'Answer');
  for (const [example, expected] of Object.entries({
    'The top of the chart': /"memberCount": 5/,
    'People and their groups': /"key": "group:builders"/,
    'The latest changes': /"reason": "Founding"/,
    'A write, as a dry run': /"name": "Research"/,
    'A live headcount': /"totalCount": 5/,
  })) {
    await press(page, 'Examples');
    await page.getByRole('menuitem', { name: example }).click();
    await shows(answer, expected);
  }
  assert.equal((await server.graphql('{ revision }')).revision, 1);
  await apply([{ createPerson: { name: 'Noa Quill' } }]);
  await shows(answer, /"totalCount": 6.*"totalCount": 5/);
});
