import { t } from '../app/i18n.js';
import { button } from './controls.js';
import { h } from './dom.js';
import { submitting } from './form.js';
import { attempt } from './toast.js';

/**
 * A modal form. It closes when `submit` succeeds, and otherwise shows the error and keeps what was typed.
 * @param {object} options
 * @param {string} options.title
 * @param {import('./dom.js').Content} options.body
 * @param {string} options.confirm
 * @param {() => unknown} [options.submit]
 * @param {() => unknown} [options.next] what follows once it has closed, after a successful `submit`
 * @param {boolean} [options.danger]
 * @param {boolean} [options.wide]
 */
export function openDialog({ title, body, confirm, submit, next, danger, wide }) {
  const close = () => dialog.close();
  const problem = h('div', 'problem');
  const confirmButton = h('button', `button ${danger ? 'danger' : 'primary'}`, confirm);
  const onsubmit = submitting(problem, async () => {
    await submit?.();
    close();
    attempt(() => next?.());
  });
  /** @type {HTMLDialogElement} */
  const dialog = h(
    'dialog',
    { class: wide && 'wide', 'aria-label': title, onclose: () => dialog.remove() },
    h(
      'form',
      { onsubmit },
      h('h2', {}, title),
      h('div', 'fields', body),
      problem,
      h('footer', {}, button(t('Cancel'), close), confirmButton),
    ),
  );
  document.body.append(dialog);
  dialog.showModal();
  // A long preview asks for the focus itself, so that it is read from its top.
  const first = dialog.querySelector('[autofocus]') ? null : dialog.querySelector('input');
  first?.focus();
  first?.select();
  return { confirmButton, close };
}
