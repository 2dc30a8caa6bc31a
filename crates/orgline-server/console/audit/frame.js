import { t } from '../app/i18n.js';
import { href, param } from '../app/router.js';
import { page, segments } from '../ui/controls.js';
import { h, refill } from '../ui/dom.js';

/**
 * One of the auditor's pages, with the links between them.
 * @param {'access' | 'members' | 'verify'} current @param {string} lead @param {HTMLElement[]} body
 * @param {() => void} [update]
 * @returns {import('../app/views.js').View}
 */
export function auditPage(current, lead, body, update) {
  const tabs = h('div');
  function links() {
    const period = { since: param('since'), until: param('until') };
    return segments(t('Audit'), [
      { label: t('Access'), href: href('audit', period), current: current === 'access' },
      { label: t('Members'), href: href('audit', period, 'members'), current: current === 'members' },
      { label: t('Verify the log'), href: href('verify', period), current: current === 'verify' },
    ]);
  }
  return {
    title: current === 'verify' ? t('Verify the log') : t('Audit'),
    // Each has a period of its own, or none.
    timeless: true,
    element: page(t('Audit'), lead, tabs, ...body),
    update() {
      refill(tabs, links());
      update?.();
    },
  };
}
