import { absentAsNull } from '../api/client.js';
import { readPlan } from '../api/directory.js';
import { t } from '../app/i18n.js';
import { go, hrefWith } from '../app/router.js';
import { moment } from '../time/moment.js';
import { h } from '../ui/dom.js';
import { icon } from '../ui/icons.js';
import { polled, refresh } from '../ui/live.js';
import { region } from '../ui/region.js';
import { PLAN, planBadges, planHref } from './state.js';

/** Says, above every view, that it shows a plan and not the company as it is. @param {string} id */
export function planBar(id) {
  let drawn = false;
  /** @param {import('./state.js').Plan | null} plan */
  function render(plan) {
    // Someone else's edit of the plan shows here first.
    if (drawn && moment.plan === id) refresh();
    drawn = true;
    if (!plan) return h('span', 'grow', t('This plan has been removed, or your token may not see it.'));
    const lead = plan.state === 'APPLIED' ? t('This is how it left the company.') : t('Edits here go into the plan.');
    return [
      h(
        'span',
        'grow row wrap',
        h('strong', {}, t('Plan: {name}', { name: plan.name })),
        planBadges(plan),
        h('span', 'lead', lead),
      ),
      h('a', { href: planHref(plan) }, t('Review {n} change|Review {n} changes', { n: plan.changeCount })),
    ];
  }
  const summary = region(() => readPlan(id, PLAN).catch(absentAsNull), render);
  const leave = h('button', { class: 'link', onclick: () => go(hrefWith({ plan: null })) }, t('Leave the plan'));
  return h(
    'section',
    { class: 'banner planning accent', 'aria-label': t('The plan on show') },
    icon('plan'),
    polled(summary),
    leave,
  );
}
