import { card, item, scenario, shows } from './harness.js';

scenario(
  'a second client’s write appears without a reload, also to a token that can only read',
  async ({ open, apply, server }) => {
    const page = await open('', { token: (await server.createToken(['READ'])).secret });
    await item(page, 'Sales').click();
    await apply([
      { createUnit: { id: 'legal', name: 'Legal', parent: 'acme' } },
      { createPerson: { name: 'Noa Quill', unit: 'sales' } },
    ]);
    await item(page, 'Legal').waitFor();
    await shows(item(page, 'Acme'), /Cora Vance 6/);
    await shows(page.getByRole('complementary', { name: 'Details' }), /Noa Quill/);

    await page.getByRole('link', { name: 'Open', exact: true }).click();
    await shows(card(page, 'Members'), /Noa Quill/);
    await apply([{ updatePerson: { id: 'sam', name: 'Sam Rivers' } }]);
    await shows(card(page, 'Members'), /Sam Rivers/);
  },
);

scenario('a lost connection is shown, and mends by itself', async ({ open, apply, server }) => {
  const page = await open();
  await item(page, 'Platform').waitFor();
  await server.restart({
    signal: 'SIGKILL',
    async whileDown() {
      await shows(page.getByRole('alert'), /connection is lost/);
      await item(page, 'Platform').click({ trial: true });
    },
  });
  await apply([{ createUnit: { name: 'Legal', parent: 'acme' } }]);
  await item(page, 'Legal').waitFor();
  await page.getByRole('alert').waitFor({ state: 'hidden' });
  await apply([{ createUnit: { name: 'Finance', parent: 'acme' } }]);
  await item(page, 'Finance').waitFor();
});
