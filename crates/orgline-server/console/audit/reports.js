import { call, successOf } from '../api/client.js';
import { t } from '../app/i18n.js';
import { saveAs } from '../transfer/download.js';
import { button } from '../ui/controls.js';
import { attempt } from '../ui/toast.js';

/**
 * Buttons that save one of the server's reports.
 * @param {'access' | 'members' | 'changes'} report @param {Record<string, string | null | undefined>} params
 * @param {string} name the part of the file's name that tells it from others of its kind
 */
export function downloadButtons(report, params, name) {
  /** @param {'csv' | 'xlsx'} format */
  async function download(format) {
    const given = Object.entries({ ...params, format }).flatMap(([key, value]) => (value ? [[key, value]] : []));
    const response = await successOf(await call(`report/${report}?${new URLSearchParams(given)}`));
    const safeName = name.replace(/[^\p{L}\p{N}_.]+/gu, '-');
    saveAs(await response.blob(), `orgline-${report}-${safeName}.${format}`);
  }
  return [
    button(t('Download CSV'), () => attempt(() => download('csv')), { icon: 'download', look: 'quiet' }),
    button(t('Download Excel'), () => attempt(() => download('xlsx')), { icon: 'download', look: 'quiet' }),
  ];
}
