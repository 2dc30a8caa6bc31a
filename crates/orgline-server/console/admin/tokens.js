import { select } from '../api/client.js';
import { formatDay, t } from '../app/i18n.js';
import { viewer } from '../app/session.js';
import { badge, button, section } from '../ui/controls.js';
import { openDialog } from '../ui/dialog.js';
import { fill, h } from '../ui/dom.js';
import { polled } from '../ui/live.js';
import { region } from '../ui/region.js';
import { nothing, notice } from '../ui/states.js';
import { toast } from '../ui/toast.js';
import { readUnits, unitChip } from './common.js';
import { newToken, SCOPES, secretCard } from './new-token.js';

/** @import { Ref } from '../api/types.js' */
/** @typedef {{ id: string, name: string, scopes: string[], within: string[] | null, createdAt: string, expiresAt: string | null }} Token */

async function readTokens() {
  /** @type {{ tokens: Token[] }} */
  const { tokens } = await select('tokens { id name scopes within createdAt expiresAt }');
  tokens.sort((one, other) => Date.parse(other.createdAt) - Date.parse(one.createdAt));
  return { tokens, units: await readUnits(tokens.flatMap(({ within }) => within ?? [])) };
}

/** Tokens may share a name, so the id tells them apart. @param {Token} token */
const originOf = ({ id, createdAt }) => t('Made on {day}, with the ID {id}', { day: formatDay(createdAt), id });

/** @param {Token} token @param {() => unknown} revoked */
function revoke(token, revoked) {
  const mayBeOwn = !viewer.operator && token.name === viewer.actor;
  openDialog({
    title: t('Revoke {name}', { name: token.name }),
    body: [
      h('p', {}, t('Whoever uses this token is signed out at once. This cannot be undone.')),
      h('small', {}, originOf(token)),
      mayBeOwn && notice('warning', t('You are signed in with a token of this name.')),
    ],
    confirm: t('Revoke'),
    danger: true,
    submit: () => select('revokeToken(id: $id)', { id: ['ID!', token.id] }, 'mutation'),
    next: () => (toast(t('Revoked.')), revoked()),
  });
}

/** @param {Token} token */
function expiry({ expiresAt }) {
  if (!expiresAt) return badge(t('Does not expire'));
  const day = formatDay(expiresAt);
  return new Date(expiresAt) < new Date()
    ? badge(t('Expired on {day}', { day }), 'removed')
    : badge(t('Works until {day}', { day }));
}

/** @param {Token} token @param {Ref[]} units @param {() => unknown} revoked */
function tokenRow(token, units, revoked) {
  const { name, scopes, within } = token;
  const shown = Object.entries(SCOPES).filter(([scope]) =>
    scopes.includes('ADMIN') ? scope === 'ADMIN' : scopes.includes(scope),
  );
  const action = button(t('Revoke…'), () => revoke(token, revoked), { look: 'quiet' });
  action.ariaLabel = t('Revoke {name}', { name });
  return h(
    'li',
    'token',
    h('div', 'lines', h('strong', {}, name), h('small', {}, originOf(token))),
    h(
      'div',
      'chips grow',
      shown.map(([, { label }]) => badge(label, 'accent')),
      expiry(token),
      within && [h('small', {}, t('Changes only in')), ...within.map((id) => unitChip(units, id))],
    ),
    action,
  );
}

/** @returns {import('./view.js').Part} */
export function tokensPart() {
  const secrets = h('div', 'fields');
  /** @type {ReturnType<typeof region>} */
  const list = region(readTokens, ({ tokens, units }) =>
    tokens.length
      ? h(
          'ul',
          'list',
          tokens.map((token) => tokenRow(token, units, list.reload)),
        )
      : nothing(t('There are no tokens yet.')),
  );
  const add = button(t('New token'), () => newToken(showSecret), { icon: 'plus', look: 'primary' });

  /** @param {string} name @param {string} secret */
  function showSecret(name, secret) {
    // Beside any earlier one, which may not have been copied yet.
    const holder = h('div');
    fill(
      holder,
      secretCard(name, secret, () => (holder.remove(), add.focus())),
    );
    secrets.prepend(holder);
    holder.querySelector('input')?.focus();
    list.reload();
  }

  return {
    lead: t('A token lets a person or a program sign in, and says what they may do.'),
    actions: add,
    body: [secrets, section(t('All tokens'), polled(list))],
  };
}
