import { request } from './api/client.js';
import { t } from './app/i18n.js';
import { applyPreferences } from './app/preferences.js';
import { adoptLinkedToken, credentials, setViewer, signOut } from './app/session.js';
import { startShell } from './app/shell.js';
import { signInPage } from './app/sign-in.js';
import { button } from './ui/controls.js';
import { fill } from './ui/dom.js';
import { failure } from './ui/states.js';

async function start() {
  if (!credentials()) return fill(document.body, signInPage());
  try {
    const { viewer } = await request('{ viewer { tenant actor scopes operator within person { id } } }');
    setViewer(viewer);
    startShell();
  } catch (error) {
    fill(
      document.body,
      failure(
        error,
        start,
        button(t('Sign out'), () => signOut()),
      ),
    );
  }
}

adoptLinkedToken();
// A sign-in link pasted over an open console changes only the fragment, which loads no new page.
addEventListener('hashchange', () => adoptLinkedToken() && location.reload());
applyPreferences();
start();
