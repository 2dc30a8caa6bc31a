import { request } from './api/client.js';
import { applyPreferences } from './app/preferences.js';
import { adoptLinkedToken, credentials, setViewer } from './app/session.js';
import { startShell } from './app/shell.js';
import { signInPage } from './app/sign-in.js';
import { fill } from './ui/dom.js';
import { failure } from './ui/states.js';

async function start() {
  if (!credentials()) return fill(document.body, signInPage());
  try {
    const { viewer } = await request('{ viewer { tenant actor scopes } }');
    setViewer(viewer);
    startShell();
  } catch (error) {
    fill(document.body, failure(error, start));
  }
}

adoptLinkedToken();
// A sign-in link pasted over an open console changes only the fragment, which loads no new page.
addEventListener('hashchange', () => adoptLinkedToken() && location.reload());
applyPreferences();
start();
