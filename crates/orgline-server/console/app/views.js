import { adminViews } from '../admin/view.js';
import { verifyView } from '../audit/verify.js';
import { auditView } from '../audit/view.js';
import { explorerView } from '../explorer/view.js';
import { insightsView } from '../insights/view.js';
import { groupsView } from '../lists/groups.js';
import { peopleView } from '../lists/people.js';
import { changesView, historyView } from '../pages/history.js';
import { nodeView } from '../pages/node.js';
import { reviewersView } from '../pages/reviewers.js';
import { plansView } from '../plans/list.js';
import { planView } from '../plans/page.js';
import { transferView } from '../transfer/view.js';
import { treeView } from '../tree/view.js';
import { linkButton } from '../ui/controls.js';
import { empty } from '../ui/states.js';
import { t } from './i18n.js';
import { href } from './router.js';
import { may } from './session.js';

/**
 * @typedef {object} View
 * @property {HTMLElement} element
 * @property {string} title
 * @property {boolean} [timeless] it does not follow the timeline
 * @property {'moment' | 'period and moment' | 'difference'} [shows] while two points are compared; by default the later
 * @property {() => void} [update] called once it is on the page, and when the route's parameters change
 * @property {() => void} [leave]
 */

/**
 * An entry of the sidebar.
 * @typedef {object} Destination
 * @property {string} label
 * @property {import('../ui/icons.js').IconName} icon
 * @property {Record<string, (id: string) => View>} views by their name in an address; the entry leads to the first
 * @property {import('../api/types.js').Scope[]} [needs] any one of these
 */

/** @returns {Destination[]} */
const destinations = () => [
  {
    label: t('Chart'),
    icon: 'chart',
    views: { chart: () => treeView('chart'), unit: (id) => nodeView({ kind: 'unit', id }) },
  },
  { label: t('Outline'), icon: 'outline', views: { outline: () => treeView('outline') } },
  {
    label: t('People'),
    icon: 'people',
    views: { people: peopleView, person: (id) => nodeView({ kind: 'person', id }) },
  },
  { label: t('Groups'), icon: 'group', views: { groups: groupsView, group: (id) => nodeView({ kind: 'group', id }) } },
  { label: t('Statistics'), icon: 'plot', views: { insights: insightsView } },
  { label: t('Reviewers'), icon: 'review', views: { reviewers: reviewersView } },
  { label: t('Plans'), icon: 'plan', views: { plans: plansView, plan: planView }, needs: ['WRITE', 'POLICY', 'AUDIT'] },
  { label: t('History'), icon: 'history', views: { history: historyView, changes: changesView }, needs: ['AUDIT'] },
  { label: t('Audit'), icon: 'audit', views: { audit: auditView, verify: verifyView }, needs: ['AUDIT'] },
  { label: may('WRITE') ? t('Import and export') : t('Export'), icon: 'transfer', views: { transfer: transferView } },
  { label: t('Administration'), icon: 'key', views: adminViews, needs: ['ADMIN'] },
  { label: t('API explorer'), icon: 'code', views: { explorer: explorerView } },
];

/** @param {Destination} destination */
const isAllowed = ({ needs }) => needs?.some(may) ?? true;

export const allowedDestinations = () => destinations().filter(isAllowed);

/** @param {string} title @param {string} advice @returns {View} */
function deadEnd(title, advice) {
  return {
    title,
    timeless: true,
    element: empty('alert', title, advice, linkButton(t('Open the chart'), href('chart'), 'chart')),
  };
}

/** @param {string} name @param {string} id @returns {View} */
export function openView(name, id) {
  const destination = destinations().find(({ views }) => Object.hasOwn(views, name));
  const view = destination?.views[name];
  if (!destination || !view)
    return deadEnd(t('There is no such page'), t('Check the address, or start from the chart.'));
  if (isAllowed(destination)) return view(id);
  const advice = t('Ask an administrator for a token with the {scope} scope.', { scope: destination.needs?.[0] ?? '' });
  return deadEnd(t('This token cannot open this page'), advice);
}
