import { explorerView } from '../explorer/view.js';
import { changesView, historyView } from '../pages/history.js';
import { groupsView, peopleView } from '../pages/lists.js';
import { nodeView } from '../pages/node.js';
import { reviewersView } from '../pages/reviewers.js';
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
 * @property {() => void} [update] called once it is on the page, and when the route's parameters change
 * @property {() => void} [leave]
 */

/** @param {string} title @param {string} advice @returns {View} */
function deadEnd(title, advice) {
  return {
    title,
    timeless: true,
    element: empty('alert', title, advice, linkButton(t('Open the chart'), href('chart'), 'chart')),
  };
}

/** @param {() => View} view */
function audited(view) {
  return may('AUDIT')
    ? view()
    : deadEnd(t('This token cannot read the past'), t('Ask an administrator for a token with the AUDIT scope.'));
}

/** @param {string} name @param {string} id @returns {View} */
export function openView(name, id) {
  switch (name) {
    case 'chart':
    case 'outline':
      return treeView(name);
    case 'unit':
    case 'person':
    case 'group':
      return nodeView({ kind: name, id });
    case 'people':
      return peopleView();
    case 'groups':
      return groupsView();
    case 'reviewers':
      return reviewersView();
    case 'history':
      return audited(historyView);
    case 'changes':
      return audited(changesView);
    case 'transfer':
      return transferView();
    case 'explorer':
      return explorerView();
    default:
      return deadEnd(t('There is no such page'), t('Check the address, or start from the chart.'));
  }
}
