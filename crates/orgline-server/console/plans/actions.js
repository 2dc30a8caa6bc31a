// The dialogs that make, schedule, apply, share and remove a plan.

import { formatTime, t } from '../app/i18n.js';
import { go, href } from '../app/router.js';
import { nameField } from '../edit/fields.js';
import { confirmImpact, mutation } from '../edit/write.js';
import { dayOf, today } from '../time/moment.js';
import { copyFrom } from '../ui/clipboard.js';
import { openDialog } from '../ui/dialog.js';
import { h } from '../ui/dom.js';
import { textField } from '../ui/form.js';
import { toast } from '../ui/toast.js';
import { planChartHref } from './state.js';
import { createPlan, removePlan, schedulePlan, updatePlan } from './write.js';

/** @import { Plan } from './state.js' */

export function newPlan() {
  const name = nameField();
  const submit = async () => go(planChartHref({ id: await createPlan(name.value() ?? '') }));
  openDialog({ title: t('New plan'), body: name.element, confirm: t('Start editing'), submit });
}

/** @param {Plan} plan */
export function renamePlan({ id, name: current }) {
  const name = nameField(current);
  const submit = () => updatePlan({ id, name: name.value() });
  openDialog({ title: t('Rename {name}', { name: current }), body: name.element, confirm: t('Save'), submit });
}

/** @param {Plan} plan */
export function schedule({ id, name, state, scheduledAt }) {
  const due = state === 'SCHEDULED' && scheduledAt ? new Date(scheduledAt) : null;
  const day = textField(t('Day'), due && dayOf(due), { type: 'date', min: today(), max: '9998-12-31', required: true });
  const hour = textField(t('Time'), due?.toTimeString().slice(0, 5) ?? '00:00', { type: 'time', required: true });
  async function submit() {
    const at = new Date(`${day.value()}T${hour.value()}`);
    if (at <= new Date()) throw new Error(t('That time has passed. Choose a later one, or apply the plan now.'));
    const { warnings } = await schedulePlan(id, at.toISOString());
    toast(t('Scheduled for {time}', { time: formatTime(at.getTime()) }), { warnings });
  }
  const zone = new Intl.DateTimeFormat().resolvedOptions().timeZone;
  const lead = t('It is made then in your name, whole or not at all. Your time zone is {zone}.', { zone });
  openDialog({
    title: t('Schedule {name}', { name }),
    body: [h('p', 'muted', lead), h('div', 'columns', day.element, hour.element)],
    confirm: t('Schedule'),
    submit,
  });
}

/** @param {Plan} plan */
export async function unschedule({ id }) {
  const { warnings } = await schedulePlan(id, null);
  toast(t('The plan is a draft again.'), { warnings });
}

/** @param {Plan} plan */
export const applyNow = ({ id, name }) =>
  confirmImpact({
    title: t('Apply {name} now', { name }),
    write: mutation('applyPlan', { id: ['ID!', id] }),
    confirm: t('Apply'),
    done: t('The plan is applied.'),
  });

/** @param {Plan} plan */
export function sharePlan({ id, name }) {
  const address = new URL(href('plan', { at: null, from: null, dates: null }, id), location.href).href;
  const link = h('input', { readonly: true, 'aria-label': t('Link'), value: address });
  const lead = t('The link holds no token. It opens for those who could apply the plan, and for auditors.');
  const submit = () => copyFrom(link);
  openDialog({
    title: t('Share {name}', { name }),
    body: [h('p', 'muted', lead), link],
    confirm: t('Copy'),
    submit,
  });
}

/** @param {Plan} plan */
export function discard({ id, name, state }) {
  const lead =
    state === 'APPLIED' ? t('What it changed stays.') : t('Its changes will not be made. This cannot be undone.');
  async function submit() {
    const { warnings } = await removePlan(id);
    go(href('plans'), 'replace');
    toast(t('Removed.'), { warnings });
  }
  openDialog({
    title: t('Remove {name}', { name }),
    body: h('p', {}, lead),
    confirm: t('Remove'),
    danger: true,
    submit,
  });
}
