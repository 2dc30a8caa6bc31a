// Making a token, and handing over its secret.

import { select } from '../api/client.js';
import { t } from '../app/i18n.js';
import { endOfDay, today } from '../time/moment.js';
import { copyFrom } from '../ui/clipboard.js';
import { button, section } from '../ui/controls.js';
import { openDialog } from '../ui/dialog.js';
import { h, uniqueId } from '../ui/dom.js';
import { nodesField, textField } from '../ui/form.js';
import { notice } from '../ui/states.js';
import { attempt } from '../ui/toast.js';
import { fieldGroup } from './common.js';

/** @type {Record<string, { label: string, meaning: string }>} */
export const SCOPES = {
  READ: { label: t('Read'), meaning: t('See today’s directory, without the private fields. Every token may.') },
  WRITE: { label: t('Edit people and units'), meaning: t('Add, change, move and import people, units and groups.') },
  PRIVATE: {
    label: t('See private fields'),
    meaning: t('See everyone’s private fields. A token that edits also sets them.'),
  },
  POLICY: { label: t('Manage access'), meaning: t('Change grants, roles, licences and reviewer rules.') },
  AUDIT: { label: t('See the history'), meaning: t('See every past date, every plan and the audit reports.') },
  ADMIN: {
    label: t('Administer'),
    meaning: t('All of the above, with tokens, the choice of private fields, and erasure.'),
  },
};

function scopesField() {
  const boxes = Object.entries(SCOPES).map(([scope, { label, meaning }]) => {
    const note = h('small', { id: uniqueId() }, meaning);
    const isGiven = scope === 'READ';
    const input = h('input', { type: 'checkbox', checked: isGiven, disabled: isGiven, 'aria-describedby': note.id });
    return { scope, input, element: h('div', 'explained', h('label', 'check', input, label), note) };
  });
  return {
    element: fieldGroup(
      t('What it may do'),
      boxes.map(({ element }) => element),
    ),
    value: () => boxes.filter(({ input }) => input.checked).map(({ scope }) => scope),
  };
}

/** @param {(name: string, secret: string) => unknown} made */
export function newToken(made) {
  const name = textField(t('Name'), '', {
    required: true,
    placeholder: t('Who or what uses it. The history shows this name.'),
  });
  const scopes = scopesField();
  const lastDay = textField(t('Last day (blank for no end)'), '', { type: 'date', min: today(), max: '9998-12-31' });
  const units = nodesField(t('May change only these units and those below'), ['UNIT'], { many: true });
  let secret = '';

  async function submit() {
    const within = units.value().map(({ id }) => id);
    if (within.length && scopes.value().includes('ADMIN'))
      throw new Error(t('A token that administers cannot be limited to units. Take away one or the other.'));
    const day = lastDay.value();
    const input = {
      name: name.value(),
      scopes: scopes.value(),
      expiresAt: day && endOfDay(day),
      within: within.length ? within : null,
    };
    const answer = await select(
      'createToken(input: $input) { secret }',
      { input: ['CreateTokenInput!', input] },
      'mutation',
    );
    secret = answer.createToken.secret;
  }

  const reach = h('small', {}, t('Optional. The token still sees the whole directory.'));
  openDialog({
    title: t('New token'),
    body: [name.element, scopes.element, lastDay.element, h('div', 'field', units.element, reach)],
    confirm: t('Create'),
    submit,
    next: () => made(name.value() ?? '', secret),
  });
}

/** @param {string} label @param {string} action @param {string} value */
function copyable(label, action, value) {
  const input = h('input', { readonly: true, value });
  input.addEventListener('focus', () => input.select());
  const copy = () => attempt(() => copyFrom(input));
  return h('div', 'row confirm', h('label', 'field', h('span', {}, label), input), button(action, copy));
}

/** @param {string} name @param {string} secret @param {() => void} done */
export function secretCard(name, secret, done) {
  const link = new URL(`./#token=${secret}`, location.href).href;
  return section(
    t('The token for {name}', { name }),
    h(
      'div',
      'fields padded',
      notice(
        'warning',
        t('Copy it now: it is shown only this once. Whoever has the secret or the link can sign in with it.'),
      ),
      copyable(t('Secret'), t('Copy the secret'), secret),
      copyable(t('Sign-in link'), t('Copy the link'), link),
    ),
    button(t('Done'), done),
  );
}
