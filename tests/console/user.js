// Someone at the console. A job names each control in English, and they use it in their own language and way.

import assert from 'node:assert/strict';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import axe from 'axe-core';
import { chinese } from '../../crates/orgline-server/console/app/chinese.js';
import { becomes, PATIENCE_MS } from './waiting.js';
import { eventually } from '../support/server.mjs';

/** @import { BrowserContextOptions, Locator, Page } from 'playwright-core' */
/** @typedef {{ name: 'keyboard' | 'phone', title: string, browser: BrowserContextOptions }} Setting */
/** @typedef {ReturnType<typeof userOf>} User */
/** @typedef {string | Locator} Control its English name, or the control itself */

/** @type {Setting[]} */
export const SETTINGS = [
  { name: 'keyboard', title: 'by keyboard alone', browser: {} },
  {
    name: 'phone',
    title: 'in Chinese on a dark phone',
    browser: { locale: 'zh-CN', colorScheme: 'dark', viewport: { width: 390, height: 800 }, hasTouch: true },
  },
];

const MOST_KEYS = 200;

/** Moves the focus to a control by the keys that a user has. @param {Locator} control */
async function tabTo(control) {
  await control.waitFor();
  for (let presses = 0; presses < MOST_KEYS; presses++) {
    const key = await control.evaluate((element) => {
      const focused = document.activeElement ?? document.body;
      if (focused === element) return null;
      if (element.role === 'menuitem') return 'ArrowDown';
      return focused.compareDocumentPosition(element) & Node.DOCUMENT_POSITION_PRECEDING ? 'Shift+Tab' : 'Tab';
    });
    if (!key) return;
    await control.page().keyboard.press(key);
  }
  assert.fail(`the keyboard does not reach ${control}`);
}

/** What axe-core rates serious or critical, and whatever must be scrolled sideways to be seen. @param {Page} page */
async function barriers(page) {
  if (!(await page.evaluate(() => 'axe' in window))) await page.evaluate(axe.source);
  /** @type {axe.AxeResults} */
  const { violations } = await page.evaluate(`axe.run({ preload: false, resultTypes: ['violations'] })`);
  const serious = violations.filter(({ impact }) => impact === 'serious' || impact === 'critical');
  const tooWide = await page.evaluate(() =>
    [...document.querySelectorAll('html, main, dialog')]
      .filter((element) => element.scrollWidth > element.clientWidth + 1)
      .map((element) => `${element.localName} is wider than the screen`),
  );
  const found = serious.flatMap(({ id, nodes }) => nodes.map((node) => `${id}: ${node.html} ${node.failureSummary}`));
  return [...found, ...tooWide];
}

/** @param {Page} page @param {Setting} setting */
export function userOf(page, setting) {
  const onPhone = setting.name === 'phone';

  /** The console's text as this user reads it. Names from the directory stay. @param {string} text */
  function t(text, /** @type {Record<string, string | number>} */ values = {}) {
    const translated = (onPhone && /** @type {Record<string, string>} */ (chinese)[text]) || text;
    const [one = '', many = one] = translated.split('|');
    return (values.n === 1 ? one : many).replace(/\{(\w+)\}/g, (_, name) => String(values[name]));
  }

  /** An open dialog hides the page from roles and labels alike. */
  const front = () => page.locator('dialog[open], body:not(:has(dialog[open]))');

  /** @param {Control} control @param {Parameters<Page['getByRole']>[0][]} roles */
  function byRole(control, ...roles) {
    if (typeof control !== 'string') return control;
    const candidates = roles.map((role) => front().getByRole(role, { name: t(control), exact: true }));
    return candidates.reduce((all, one) => all.or(one));
  }

  /** @param {Control} control */
  const byLabel = (control) =>
    typeof control === 'string' ? front().getByLabel(t(control), { exact: true }).filter({ visible: true }) : control;

  /** @param {Locator} control */
  const reach = (control) => (onPhone ? control.scrollIntoViewIfNeeded() : tabTo(control));

  /** @param {Locator} control @param {string} key */
  async function activate(control, key) {
    if (onPhone) return control.tap();
    await becomes(() => control.isEnabled(), true);
    await tabTo(control);
    await page.keyboard.press(key);
  }

  /** A button, a link or a menu's item. @param {Control} control */
  const press = (control) => activate(byRole(control, 'button', 'link', 'menuitem'), 'Enter');

  /** @param {Control} control @param {string} text */
  async function type(control, text) {
    await reach(byLabel(control));
    await byLabel(control).fill(text);
  }

  return {
    page,
    onPhone,
    t,
    reach,
    press,
    type,
    dialog: page.getByRole('dialog'),
    main: page.getByRole('main'),
    /** @param {string} name */
    card: (name) => page.getByRole('region', { name: t(name), exact: true }),
    /** Checks or clears a box. @param {Control} control */
    tick: (control) => activate(byRole(control, 'checkbox', 'radio'), 'Space'),

    /** Goes to a view by the sidebar, or by a phone's menu. @param {string} name */
    async visit(name) {
      const views = page.getByRole('navigation', { name: t('Views') });
      const link = views.getByRole('link', { name: t(name), exact: true });
      if (await link.isVisible()) return press(link);
      await press(views.getByRole('button', { name: t('More') }));
      await press(page.getByRole('menuitem', { name: t(name), exact: true }));
    },

    /** From a drop-down. @param {Control} control @param {string} option */
    async select(control, option) {
      await reach(byLabel(control));
      await byLabel(control).selectOption({ label: t(option) });
    },

    /** Searches in a node field, and takes the best match. @param {Control} control @param {string} name */
    async pick(control, name) {
      await type(byRole(control, 'combobox'), name);
      const best = page.locator('[role=option]:visible').first().filter({ hasText: name });
      await (onPhone ? best.tap() : best.waitFor().then(() => page.keyboard.press('Enter')));
    },

    /** One of a node's actions, from its menu. @param {string} name the node's @param {string} action */
    async act(name, action) {
      await press(page.getByRole('button', { name: t('Actions for {name}', { name }), exact: true }));
      await press(page.getByRole('menuitem', { name: t(action), exact: true }));
    },

    /** Presses a dialog's button, and waits until it has done its work. @param {string} name */
    async confirm(name) {
      const dialog = await page.getByRole('dialog').elementHandle();
      await press(name);
      await dialog?.waitForElementState('hidden');
    },

    /** @param {Control} control @param {{ name: string, mimeType: string, buffer: Buffer }} file */
    async upload(control, file) {
      await reach(byLabel(control));
      await byLabel(control).setInputFiles(file);
    },

    /** The file that an action saves. @param {() => Promise<unknown>} action */
    async download(action) {
      const [file] = await Promise.all([page.waitForEvent('download'), action()]);
      return { name: file.suggestedFilename(), bytes: await readFile(await file.path()) };
    },

    /** Waits until these texts stand in an element, in this order. @param {Locator} scope @param {string[]} texts */
    sees: (scope, ...texts) =>
      eventually(async () => {
        const shown = (await scope.innerText()).replace(/\s+/g, ' ');
        const pattern = texts.map((text) =>
          t(text).replace(/[^\p{L}\p{N} ]/gu, (sign) => `\\u{${sign.codePointAt(0)?.toString(16)}}`),
        );
        assert.match(shown, new RegExp(pattern.join('.*'), 'u'));
      }, PATIENCE_MS),

    /** Checks what is on screen for barriers, and saves a picture if CONSOLE_SCREENSHOTS names a folder. @param {string} name */
    async look(name) {
      await becomes(() => page.locator('.loading:visible').count(), 0);
      const folder = process.env.CONSOLE_SCREENSHOTS;
      if (folder) await page.screenshot({ path: join(folder, `${name}-${setting.name}.png`) });
      assert.deepEqual(await barriers(page), []);
    },
  };
}
