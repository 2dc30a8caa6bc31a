import { t } from '../app/i18n.js';
import { button } from './controls.js';
import { h } from './dom.js';
import { icon } from './icons.js';
import { explain } from './states.js';
import { warningList } from './warnings.js';

const SHOWN_MS = 12_000;
const MOST_SHOWN = 3;

export const toasts = h('div', { class: 'toasts', 'aria-live': 'polite' });

/**
 * @param {import('./dom.js').Content} message
 * @param {{ undo?: () => unknown, failed?: boolean, warnings?: import('../api/types.js').Warning[] }} [options]
 */
export function toast(message, { undo, failed, warnings = [] } = {}) {
  const warned = warnings.length > 0;
  const dismiss = () => element.remove();
  const undoButton = undo && button(t('Undo'), () => (dismiss(), undo()), { icon: 'undo', look: 'quiet' });
  undoButton?.classList.add('undo');
  /** @type {HTMLElement} */
  const element = h(
    'div',
    failed ? 'toast failed' : warned ? 'toast warned' : 'toast',
    icon(failed || warned ? 'alert' : 'check'),
    h('span', 'grow', message),
    undoButton,
    button(t('Dismiss'), dismiss, { icon: 'close', look: 'icon' }),
    warned && warningList(warnings),
  );
  // A run of like edits must not cover the page.
  for (const other of toasts.querySelectorAll('.toast:not(.warned)'))
    if (other.textContent === element.textContent) other.remove();
  toasts.append(element);
  const older = [...toasts.children].slice(0, -1);
  if (older.length >= MOST_SHOWN) (older.find((other) => !other.matches('.warned')) ?? older[0])?.remove();
  // A warning is shown nowhere else, so it waits to be read. Ctrl+Z must not reach so far back, past later edits.
  const retire = () => (warned ? element.classList.add('aged') : dismiss());
  const expire = () => (element.matches(':hover, :focus-within') ? setTimeout(expire, SHOWN_MS) : retire());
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
  /** @type {HTMLElement | undefined} */ ([...toasts.querySelectorAll('.toast:not(.aged) .undo')].at(-1))?.click();
});
