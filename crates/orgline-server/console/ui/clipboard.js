import { t } from '../app/i18n.js';
import { toast } from './toast.js';

/** Copies a field's value or an element's text. Throws, leaving it selected, if the browser refuses. @param {HTMLElement} element */
export async function copyFrom(element) {
  const isField = element instanceof HTMLInputElement;
  try {
    await navigator.clipboard.writeText(isField ? element.value : element.innerText);
  } catch (cause) {
    // A page that is served without TLS has no clipboard API.
    if (isField) element.select();
    else getSelection()?.selectAllChildren(element);
    if (!document.execCommand('copy'))
      throw new Error(t('The text is selected. Copy it with your browser.'), { cause });
  }
  toast(t('Copied.'));
}
