import { absentAsNull } from '../api/client.js';
import { readPlan } from '../api/directory.js';
import { meaningOf, t } from '../app/i18n.js';
import { mayPlan } from '../app/rights.js';
import { href } from '../app/router.js';
import { may } from '../app/session.js';
import { revisionLink } from '../time/commits.js';
import { diffFields, FIRST_LISTED, impactOf } from '../time/diff.js';
import { button, linkButton, page, section } from '../ui/controls.js';
import { h } from '../ui/dom.js';
import { polled } from '../ui/live.js';
import { menuButton } from '../ui/menu.js';
import { pagedRegion, region } from '../ui/region.js';
import { empty, nothing, notice } from '../ui/states.js';
import { attempt } from '../ui/toast.js';
import { warningNotice, WARNINGS } from '../ui/warnings.js';
import { applyNow, discard, renamePlan, schedule, sharePlan, unschedule } from './actions.js';
import { PLAN, planBadges, planChartHref } from './state.js';
import { describeChanges } from './words.js';
import { dropChanges } from './write.js';

/** @import { Warning } from '../api/types.js' */
/** @import { Action } from '../ui/menu.js' */
/** @import { Plan } from './state.js' */

const PROBLEMS_SHOWN = 10;

/** @param {Plan} plan */
const isEditable = ({ state }) => state !== 'APPLIED' && mayPlan();

/** @param {Plan} plan */
function controls(plan) {
  /** @param {string} label @param {Action['icon']} icon @param {(plan: Plan) => unknown} run @returns {Action} */
  const action = (label, icon, run) => ({ label, icon, run: () => attempt(() => run(plan)) });
  const editable = isEditable(plan);
  const hasChanges = editable && plan.changeCount > 0;
  const menu = [
    hasChanges && action(t('Apply now…'), 'play', applyNow),
    plan.state === 'SCHEDULED' && action(t('Make it a draft again'), 'undo', unschedule),
    editable && action(t('Rename…'), 'edit', renamePlan),
    { ...action(t('Remove…'), 'trash', discard), danger: true },
  ].filter((offer) => offer !== false);
  return [
    plan.state !== 'APPLIED' &&
      linkButton(editable ? t('Edit the chart') : t('Show in the chart'), planChartHref(plan), 'chart'),
    button(t('Share…'), () => sharePlan(plan), { icon: 'link' }),
    hasChanges && button(t('Schedule…'), () => schedule(plan), { icon: 'calendar', look: 'primary' }),
    mayPlan() && menuButton(t('Actions for {name}', { name: plan.name }), () => menu),
  ];
}

/** @param {Plan} plan */
function problemNotice({ state, problems }) {
  /** @param {Plan['problems'][number]} problem */
  function line({ location, code, message: sentence }) {
    const message = meaningOf(code) + sentence;
    return h(
      'li',
      {},
      location === 'plan' ? message : t('Change {n}: {message}', { n: Number(location) + 1, message }),
    );
  }
  const lead =
    state === 'FAILED'
      ? t('This plan failed, and changed nothing. Mend it, then schedule or apply it again.')
      : t('This plan cannot be made as it stands. Take out or mend the changes that have problems.');
  const more = problems.length - PROBLEMS_SHOWN;
  return notice(
    'danger',
    h('strong', {}, lead),
    h(
      'ul',
      'events',
      problems.slice(0, PROBLEMS_SHOWN).map(line),
      more > 0 && h('li', {}, t('and {n} more', { n: more })),
    ),
  );
}

/** @param {string} id */
function changeList(id) {
  /** @param {number} count */
  async function load(count) {
    /** @type {Plan & { changes: import('./words.js').Change[] }} */
    const plan = await readPlan(id, `${PLAN} changes(first: ${count}) { summary input }`);
    const lines = await describeChanges(id, plan.changes, plan.state === 'APPLIED');
    return {
      plan,
      totalCount: plan.changeCount,
      nodes: plan.changes.map(({ input }, index) => ({ input, line: lines[index] })),
    };
  }
  /** @param {Plan} plan @param {{ input: object, line?: string }} change @param {number} index */
  function row(plan, { input, line }, index) {
    const problem = plan.problems.find(({ location }) => location === String(index));
    const drop = () => attempt(() => dropChanges(id, index, [input]));
    return h(
      'li',
      problem ? 'removed' : {},
      h('span', 'muted number', String(index + 1)),
      h('div', 'grow', line, problem && h('small', 'cause', meaningOf(problem.code), problem.message)),
      isEditable(plan) && button(t('Take change {n} out', { n: index + 1 }), drop, { icon: 'close', look: 'icon' }),
    );
  }
  return pagedRegion(
    load,
    ({ plan, nodes }) =>
      nodes.length
        ? h(
            'ol',
            'list planned',
            nodes.map((change, index) => row(plan, change, index)),
          )
        : nothing(t('No changes yet. Edit the chart to add some.')),
    FIRST_LISTED,
  );
}

/** @param {string} id */
function impact(id) {
  let count = FIRST_LISTED;
  /** @param {number} larger */
  function listMore(larger) {
    count = larger;
    return content.reload();
  }
  /** @type {ReturnType<typeof region>} */
  const content = region(
    () => readPlan(id, `state diff { ${diffFields(count)} }`),
    ({ state, diff }) => {
      const element = h('div', 'preview padded', diff && impactOf(diff, count, listMore));
      if (state === 'APPLIED') return element;
      // What a plan adds has a page only inside it.
      for (const link of element.querySelectorAll('li:not(.removed) a'))
        if (link instanceof HTMLAnchorElement)
          link.hash = `${link.hash.split('?')[0]}?${new URLSearchParams({ plan: id })}`;
      return element;
    },
  );
  return content;
}

/** @param {string} id @returns {import('../app/views.js').View} */
export function planView(id) {
  /** Kept while the heading is drawn again, so that a long list stays as long. @type {Record<string, HTMLElement>} */
  const cards = {};
  /** @param {(Plan & { warnings: Warning[], revision: number | null }) | null} plan */
  function render(plan) {
    if (!plan) {
      const advice = t('This plan has been removed, or your token may not see it.');
      return empty('plan', t('There is no such plan'), advice, linkButton(t('Plans'), href('plans'), 'plan'));
    }
    document.title = `${plan.name} · Orgline`;
    // What an applied plan changed is the past.
    const showsImpact = plan.state !== 'APPLIED' || may('AUDIT');
    return page(
      plan.name,
      t('A plan by {name}.', { name: plan.author }),
      controls(plan),
      h('div', 'row wrap', planBadges(plan), plan.revision !== null && may('AUDIT') && revisionLink(plan.revision)),
      plan.problems.length > 0 && problemNotice(plan),
      warningNotice(plan.warnings),
      (cards.changes ??= section(t('Changes'), polled(changeList(id)))),
      showsImpact && (cards.impact ??= section(t('Impact'), polled(impact(id)))),
    );
  }
  const load = () => readPlan(id, `${PLAN} revision ${WARNINGS}`).catch(absentAsNull);
  return { title: t('Plan'), timeless: true, element: polled(region(load, render)) };
}
