import assert from 'node:assert/strict';
import { join } from 'node:path';
import { after, test } from 'node:test';
import { fileURLToPath } from 'node:url';
import { chromium } from 'playwright-core';
import { findChromium } from '../support/chromium.mjs';
import { startServer } from '../support/server.mjs';
import { COMPANY } from './company.js';
import { SETTINGS, userOf } from './user.js';
import { PATIENCE_MS } from './waiting.js';

export { becomes, shows } from './waiting.js';

/** @import { Browser, BrowserContextOptions, Locator, Page } from 'playwright-core' */
/** @typedef {Awaited<ReturnType<typeof startServer>>} Server */

const SOURCE = fileURLToPath(new URL('../../crates/orgline-server', import.meta.url));

/** @type {Promise<Browser> | undefined} */
let browser;
after(async () => (await browser)?.close());

function launch() {
  return chromium.launch({ executablePath: findChromium() });
}

/**
 * A tab that notes what must never happen: a script error, a breach of the policy, a request to another host.
 * @param {Server} server @param {string[]} faults @param {BrowserContextOptions} options
 */
async function newTab(server, faults, options) {
  const context = await (
    await (browser ??= launch())
  ).newContext({
    viewport: { width: 1440, height: 900 },
    locale: 'en-GB',
    timezoneId: 'UTC',
    reducedMotion: 'reduce',
    ...options,
  });
  context.setDefaultTimeout(PATIENCE_MS);
  if (process.env.CONSOLE_FROM_SOURCE) {
    await context.route('**/console/**', (route) =>
      route.fulfill({ path: join(SOURCE, 'console', route.request().url().split('/console/')[1] ?? '') }),
    );
    await context.route(`${server.url}/`, async (route) =>
      route.fulfill({ response: await route.fetch(), path: join(SOURCE, 'console/index.html') }),
    );
    await context.grantPermissions(['local-network-access']);
  }
  const page = await context.newPage();
  page.on('pageerror', (error) => faults.push(String(error.stack)));
  page.on('dialog', (dialog) => faults.push(`a script opened a dialog: ${dialog.message()}`));
  page.on(
    'console',
    (message) => /Content Security Policy|Trusted/i.test(message.text()) && faults.push(message.text()),
  );
  page.on(
    'request',
    (request) => new URL(request.url()).origin !== server.url && faults.push(`requested ${request.url()}`),
  );
  return page;
}

/**
 * @typedef {object} Stage
 * @property {Server} server
 * @property {(route?: string, options?: BrowserContextOptions & { token?: string | null }) => Promise<Page>} open signed in, unless `token` is null
 * @property {(changes: object[], reason?: string) => Promise<number>} apply writes as a second client, and gives the revision
 */

/**
 * A test with a server of its own.
 * @param {string} title @param {(stage: Stage) => Promise<void>} body @param {'company' | 'empty' | 'demo'} [data]
 * @param {string[]} [flags] for the server
 */
export function scenario(title, body, data = 'company', flags = []) {
  test(title, async (context) => {
    const server = await startServer({ args: data === 'demo' ? ['--demo'] : flags });
    /** @type {string[]} */
    const faults = [];
    /** @type {Page[]} */
    const pages = [];
    context.after(async () => {
      await Promise.all(pages.map((page) => page.context().close()));
      await server.stop();
    });

    /** @type {Stage['apply']} */
    async function apply(changes, reason) {
      const mutation =
        'mutation ($changes: [Change!]!, $reason: String) { apply(changes: $changes, options: { reason: $reason }) { revision } }';
      return (await server.graphql(mutation, { changes, reason })).apply.revision;
    }

    /** @type {Stage['open']} */
    async function open(route = '', { token = server.token, ...options } = {}) {
      const page = await newTab(server, faults, options);
      pages.push(page);
      await page.goto(token ? `${server.url}/#token=${token}` : server.url);
      if (token) await page.locator('.connection[data-state=live]').waitFor();
      if (route) await page.goto(`${server.url}/${route}`);
      return page;
    }

    if (data === 'company') await apply(COMPANY, 'Founding');
    await body({ server, open, apply });
    assert.deepEqual(faults, []);
  });
}

/** @typedef {Stage & { signIn: (route?: string, token?: string) => Promise<import('./user.js').User> }} JobStage */

/**
 * A user's job from start to end, done once in each of the `SETTINGS`.
 * @param {string} title @param {(stage: JobStage) => Promise<void>} body @param {Parameters<typeof scenario>[2]} [data]
 */
export function job(title, body, data) {
  for (const setting of SETTINGS) {
    /** @param {Stage} stage */
    function run(stage) {
      /** @type {JobStage['signIn']} */
      const signIn = async (route, token) => userOf(await stage.open(route, { ...setting.browser, token }), setting);
      return body({ ...stage, signIn });
    }
    scenario(`${title}, ${setting.title}`, run, data);
  }
}

/** @param {Page} page @param {string} name */
export const item = (page, name) =>
  page.getByRole('treeitem').filter({ has: page.locator('strong').and(page.getByText(name, { exact: true })) });

/** The names in a tree, sorted. @param {Page} page */
export const itemNames = async (page) => (await page.getByRole('treeitem').locator('strong').allInnerTexts()).sort();

/** @param {Page} page @param {string} name */
export const card = (page, name) => page.getByRole('region', { name, exact: true });

/** @param {Page | Locator} scope @param {string} name */
export const press = (scope, name) => scope.getByRole('button', { name, exact: true }).click();

/** @param {Page} page @param {string} menu its button @param {string} action */
export async function choose(page, menu, action) {
  await press(page, menu);
  await page.getByRole('menuitem', { name: action, exact: true }).click();
}

/** Searches in a node field, and takes the match. @param {Page | Locator} scope @param {string} label @param {string} name */
export async function pick(scope, label, name) {
  await scope.getByRole('combobox', { name: label, exact: true }).fill(name);
  await scope.getByRole('option').filter({ hasText: name }).first().click();
}

/** Chooses a CSV file on the import page. @param {Page} page @param {string} text */
export const upload = (page, text) =>
  page
    .getByLabel('File to import')
    .setInputFiles({ name: 'staff.csv', mimeType: 'text/csv', buffer: Buffer.from(text) });

/** Presses a dialog's button, and waits until it has done its work. @param {Page} page @param {string} name */
export async function confirm(page, name) {
  await press(page.getByRole('dialog'), name);
  await page.getByRole('dialog').waitFor({ state: 'detached' });
}
