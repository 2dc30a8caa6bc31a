// Follows docs/tutorial.md block by block, as its reader would. Only the server's port differs.
import assert from 'node:assert/strict';
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdir, mkdtemp, rm, symlink, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { delimiter, join, resolve } from 'node:path';
import { test } from 'node:test';
import { promisify } from 'node:util';
import { chromium } from 'playwright-core';
import { findChromium } from '../support/chromium.mjs';
import { currentBinary, eventually } from '../support/server.mjs';
import { blocksOf, readPage } from './markdown.js';
import { becomes } from './waiting.js';

/** @import { TestContext } from 'node:test' */

const DOCUMENTED_HOST = '127.0.0.1:4000';

/** An empty folder, and terminals in it that have `orgline` on their path. @param {TestContext} context */
async function openDesk(context) {
  const home = await mkdtemp(join(tmpdir(), 'orgline-tutorial-'));
  const folder = join(home, 'work');
  const variables = join(home, 'variables');
  await mkdir(folder);
  await writeFile(variables, '');
  await symlink(resolve(currentBinary), join(home, 'orgline'));
  // Nothing else is inherited: a variable could name another store, or a proxy.
  const env = { PATH: home + delimiter + process.env.PATH, VARIABLES: variables };
  let stopServer = async () => {};
  context.after(async () => {
    await stopServer();
    await rm(home, { recursive: true });
  });

  return {
    folder,
    /** Runs commands in the first terminal, which keeps its variables, and gives their output. @param {string} commands */
    async type(commands) {
      const script = `set -ea\n. "$VARIABLES"\n${commands}\nexport -p > "$VARIABLES"`;
      const { stdout } = await promisify(execFile)('bash', ['-c', script], { cwd: folder, env });
      return stdout.trim();
    },
    /** Starts the server in a second terminal, and gives its host and port. @param {string} command */
    async serve(command) {
      const options = { cwd: folder, env: { ...env, ORGLINE_LISTEN: '127.0.0.1:0' } };
      const server = spawn('bash', ['-c', `exec ${command}`], options);
      const closed = once(server, 'close');
      stopServer = async () => {
        server.kill();
        await closed;
      };
      let printed = '';
      server.stdout.on('data', (chunk) => (printed += chunk));
      server.stderr.on('data', (chunk) => (printed += chunk));
      return eventually(() => {
        const host = /listening on http:\/\/(\S+)\n/.exec(printed)?.[1];
        assert.ok(host, printed);
        assert.match(printed, /orgline_\w{48}/, "the first start prints the operator's token");
        return host;
      });
    },
  };
}

/** Splits a `console` block into its command, which may be continued, and its output. @param {string} text */
function transcript(text) {
  const [, command, output = ''] = /^\$ ((?:.*\\\n)*.*)\n([^]*)/.exec(text) ?? [];
  assert.ok(command, `no command in ${text}`);
  return { command, output: output.trim() };
}

test('the tutorial leads from an empty folder to a page that follows a commit', async (context) => {
  const browser = await chromium.launch({ executablePath: findChromium() });
  context.after(() => browser.close());
  const page = await browser.newPage();
  const desk = await openDesk(context);
  /** @type {string[]} */
  const requests = [];
  page.on('request', (request) => requests.push(request.url()));
  /** @type {string | undefined} */
  let host;
  const screens = new Set();

  for (const block of blocksOf(await readPage('docs/tutorial.md'))) {
    const { lead, language } = block;
    const text = block.text.replaceAll(DOCUMENTED_HOST, () => host ?? assert.fail('the server has not started'));
    const file = /Save this as `(.+)`:$/.exec(lead)?.[1];
    if (file) {
      await writeFile(join(desk.folder, file), text);
    } else if (language === 'console') {
      const { command, output } = transcript(text);
      assert.equal(await desk.type(command), output);
    } else if (language === 'text') {
      await becomes(() => page.locator('body').innerText(), text.trim());
      screens.add(text);
    } else if (lead.includes('in a second terminal')) {
      host = await desk.serve(text);
    } else if (lead.includes('open it in your browser')) {
      await page.goto(await desk.type(text));
    } else {
      assert.equal(language, 'sh');
      await desk.type(text);
    }
  }

  assert.equal(screens.size, 2, 'the page is checked before and after the commit');
  assert.equal(requests.length, 1, 'the page is loaded once, and fetches nothing');
});
