import { formatTime, t } from '../app/i18n.js';
import { href } from '../app/router.js';
import { badge } from '../ui/controls.js';

/**
 * @typedef {object} Plan
 * @property {string} id
 * @property {string} name
 * @property {'DRAFT' | 'SCHEDULED' | 'APPLIED' | 'FAILED'} state
 * @property {string} author
 * @property {string | null} scheduledAt
 * @property {number} changeCount
 * @property {{ location: string, code: string, message: string }[]} problems
 */

export const PLAN = 'id name state author scheduledAt changeCount problems { location code message }';

/** @param {{ id: string }} plan */
export const planHref = ({ id }) => href('plan', {}, id);

/** @param {{ id: string }} plan */
export const planChartHref = ({ id }) => href('chart', { plan: id, at: null, from: null });

/** How far a plan is, and whether anything stands in its way. @param {Plan} plan */
export function planBadges({ state, scheduledAt, problems }) {
  const time = scheduledAt ? formatTime(scheduledAt) : '';
  const states = {
    DRAFT: () => badge(t('Draft')),
    SCHEDULED: () => badge(t('Scheduled for {time}', { time }), 'accent'),
    APPLIED: () => badge(t('Applied'), 'added'),
    FAILED: () => badge(t('Failed on {time}', { time }), 'removed'),
  };
  return [
    states[state](),
    problems.length > 0 && badge(t('{n} problem|{n} problems', { n: problems.length }), 'removed'),
  ];
}
