import { t } from '../app/i18n.js';
import { may } from '../app/session.js';
import { page } from '../ui/controls.js';
import { exportSection } from './export.js';
import { importSection } from './import.js';

/** @returns {import('../app/views.js').View} */
export function transferView() {
  const title = may('WRITE') ? t('Import and export') : t('Export');
  const lead = may('WRITE')
    ? t('An import adds and updates. If the file is everyone, it also disables the leavers. You see its effect first.')
    : t('Take the directory out as a file.');
  return { title, element: page(title, lead, null, may('WRITE') && importSection(), exportSection()) };
}
