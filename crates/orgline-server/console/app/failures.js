// A sync or a plan fails while nobody is watching, so every page tells those who can mend it.

import { select } from '../api/client.js';
import { planHref } from '../plans/state.js';
import { h, refill } from '../ui/dom.js';
import { icon } from '../ui/icons.js';
import { coalesce, polled, watch } from '../ui/live.js';
import { t } from './i18n.js';
import { mayPlan } from './rights.js';
import { href } from './router.js';
import { viewer } from './session.js';

/** @typedef {{ id: string, enabled: boolean, failing: boolean }} Source */

/** @param {string} text @param {string} label @param {string} target */
const banner = (text, label, target) =>
  h(
    'div',
    { class: 'banner danger failed', role: 'alert' },
    icon('alert'),
    h('span', 'grow', text),
    h('a', { href: target }, label),
  );

/** @param {{ id: string, name: string }[]} plans those that failed */
function planBanner([first, ...others]) {
  if (!first) return null;
  return others.length
    ? banner(t('{n} plans failed, and changed nothing.', { n: others.length + 1 }), t('See the plans'), href('plans'))
    : banner(
        t('The plan “{name}” failed, and changed nothing.', { name: first.name }),
        t('Open the plan'),
        planHref(first),
      );
}

/** @param {string[]} ids of the sources whose last sync failed */
function syncBanner(ids) {
  const text = t('The last sync from {name} failed, so the directory may be out of date.', { name: ids.join(', ') });
  return ids.length > 0 && banner(text, t('See the sources'), href('sources'));
}

export function failureBanners() {
  if (!mayPlan()) return null;
  const element = h('div');
  const selection = `plans(state: FAILED) { id name } ${viewer.operator ? 'sources { id enabled failing }' : ''}`;
  let shown = '';

  const reload = coalesce(async () => {
    // A lost connection has its own banner.
    const answer = await select(selection).catch(() => null);
    if (!answer) return;
    /** @type {Source[]} */
    const sources = answer.sources ?? [];
    const failing = sources.filter((source) => source.enabled && source.failing).map(({ id }) => id);
    const failures = JSON.stringify([answer.plans, failing]);
    if (failures !== shown) refill(element, [planBanner(answer.plans), syncBanner(failing)]);
    shown = failures;
  });
  watch(element, reload);
  return polled({ element, reload });
}
