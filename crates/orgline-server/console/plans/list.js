import { select } from '../api/client.js';
import { formatNumber, formatTime, t } from '../app/i18n.js';
import { mayPlan } from '../app/rights.js';
import { button, page, section, table } from '../ui/controls.js';
import { h } from '../ui/dom.js';
import { polled } from '../ui/live.js';
import { region } from '../ui/region.js';
import { empty, nothing } from '../ui/states.js';
import { newPlan } from './actions.js';
import { PLAN, planBadges, planHref } from './state.js';

/** @import { Plan } from './state.js' */
/** @typedef {{ at: string, summary: string, plan: { id: string, name: string } | null }} Upcoming */

const MOST_UPCOMING = 100;

/** @param {{ id: string, name: string }} plan */
const planLink = (plan) => h('a', { class: 'name', href: planHref(plan) }, plan.name);

/** @param {Plan[]} plans */
function planTable(plans) {
  const rows = plans.map((plan) => [
    h('div', 'lines', planLink(plan), h('small', {}, plan.author)),
    h('div', 'chips', planBadges(plan)),
    formatNumber(plan.changeCount),
  ]);
  return table([t('Plan'), t('State'), t('Changes')], rows);
}

/** @param {Upcoming} item */
const upcomingRow = ({ at, summary, plan }) =>
  h('li', 'wrap', h('time', { class: 'muted', datetime: at }, formatTime(at)), plan ? planLink(plan) : summary);

/** @param {{ plans: Plan[], upcoming: Upcoming[] }} answer */
function render({ plans, upcoming }) {
  const open = plans.filter(({ state }) => state !== 'APPLIED');
  const applied = plans.filter(({ state }) => state === 'APPLIED').reverse();
  const advice = t('Draft a reorganisation on the chart, see whom it affects, and have it made on its day.');
  return h(
    'div',
    'stack plans',
    open.length
      ? section(t('Open plans'), planTable(open))
      : h('div', 'card', empty('plan', t('No open plans'), advice)),
    section(t('Coming up'), [
      upcoming.length
        ? h('ol', 'list', upcoming.map(upcomingRow))
        : nothing(t('No plan is scheduled, and no link ends.')),
      upcoming.length === MOST_UPCOMING && nothing(t('Only the first {n} are listed.', { n: MOST_UPCOMING })),
    ]),
    applied.length > 0 && section(t('Applied plans'), planTable(applied)),
  );
}

/** @returns {import('../app/views.js').View} */
export function plansView() {
  const load = () => select(`plans { ${PLAN} } upcoming(first: ${MOST_UPCOMING}) { at summary plan { id name } }`);
  return {
    title: t('Plans'),
    timeless: true,
    element: page(
      t('Plans'),
      t('Changes that are drafted or scheduled, and not yet made.'),
      mayPlan() && button(t('New plan'), newPlan, { icon: 'plus', look: 'primary' }),
      polled(region(load, render)),
    ),
  };
}
