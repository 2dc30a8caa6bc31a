import { hasCode, request } from '../api/client.js';
import { h } from '../ui/dom.js';
import { checkbox, submitting, textField } from '../ui/form.js';
import { notice } from '../ui/states.js';
import { phrase, t } from './i18n.js';
import { fitsHeader, keepCredentials, takeExpiry } from './session.js';
import { brand, preferenceButtons } from './sidebar.js';

export function signInPage() {
  const token = textField(t('Access token'), '', { type: 'password', required: true, autofocus: true });
  const tenant = textField(t('Tenant'), '', { placeholder: 'default' });
  const lasting = checkbox(t('Stay signed in on this device'), false);
  const problem = h(
    'div',
    {},
    takeExpiry() && notice('warning', t('The token has expired or was revoked. Sign in with another.')),
  );

  async function signIn() {
    const caller = { token: token.value() ?? '', tenant: tenant.value() ?? '' };
    const refused = new Error(t('The server does not accept this token. Check that you copied all of it.'));
    if (!fitsHeader(caller.token + caller.tenant)) throw refused;
    await request('{ viewer { actor } }', {}, caller).catch((error) => {
      throw hasCode(error, 'UNAUTHENTICATED') ? refused : error;
    });
    keepCredentials(caller, lasting.value());
    location.reload();
  }

  return h(
    'main',
    'sign-in',
    h(
      'form',
      { class: 'card', onsubmit: submitting(problem, signIn) },
      brand(),
      h('div', {}, h('h1', {}, t('Sign in')), h('p', 'muted', t('Your organisation, live and through time.'))),
      token.element,
      h('details', {}, h('summary', {}, t('Operator: choose a tenant')), tenant.element),
      lasting.element,
      problem,
      h('button', 'button primary', t('Sign in')),
      h(
        'p',
        'muted small',
        phrase('The server prints a token at its first start. {command} makes more.', {
          command: h('code', {}, 'orgline token create'),
        }),
      ),
    ),
    h('div', 'row', preferenceButtons()),
  );
}
