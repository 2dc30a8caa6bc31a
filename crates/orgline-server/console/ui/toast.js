import { t } from '../app/i18n.js';
import { button } from './controls.js';
import { h } from './dom.js';
import { icon } from './icons.js';
import { explain } from './states.js';

const SHOWN_MS = 12_000;
const MOST_SHOWN = 3;

export const toasts = h('div', { class: 'toasts', 'aria-live': 'polite' });

/** @param {import('./dom.js').Content} message @param {{ undo?: () => unknown, failed?: boolean }} [options] */
export function toast(message, { undo, failed } = {}) {
  const dismiss = () => element.remove();
  const undoButton = undo && button(t('Undo'), () => (dismiss(), undo()), { icon: 'undo', look: 'quiet' });
  undoButton?.classList.add('undo');
  /** @type {HTMLElement} */
  const element = h(
    'div',
    failed ? 'toast failed' : 'toast',
    icon(failed ? 'alert' : 'check'),
    h('span', 'grow', message),
    undoButton,
    button(t('Dismiss'), dismiss, { icon: 'close', look: 'icon' }),
  );
  toasts.append(element);
  if (toasts.childElementCount > MOST_SHOWN) toasts.firstElementChild?.remove();
  const expire = () => (element.matches(':hover, :focus-within') ? setTimeout(expire, SHOWN_MS) : dismiss());
  setTimeout(expire, SHOWN_MS);
}

/** Runs an action that has no form to show its error in. @param {() => unknown} action */
export async function attempt(action) {
  try {
    await action();
  } catch (error) {
    toast(explain(error), { failed: true });
  }
}

addEventListener('keydown', (event) => {
  const editing = event.target instanceof Element && event.target.closest('input, textarea, dialog');
  if (event.key !== 'z' || !(event.ctrlKey || event.metaKey) || event.shiftKey || editing) return;
  /** @type {HTMLElement | undefined} */ ([...toasts.querySelectorAll('.undo')].at(-1))?.click();
});
