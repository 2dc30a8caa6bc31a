import { hasCode } from '../api/client.js';
import { t } from '../app/i18n.js';
import { reachKey } from '../app/rights.js';
import { momentKey } from '../time/moment.js';
import { button } from './controls.js';
import { h, refill } from './dom.js';
import { coalesce, watch } from './live.js';
import { failure, loading } from './states.js';

/** @import { Content } from './dom.js' */
/** @import { Page } from '../api/types.js' */

/**
 * A part of the page that loads its own data, and is drawn again when a commit or the timeline changes it.
 * @template T
 * @param {() => Promise<T>} load @param {(data: T) => Content} render
 */
export function region(load, render) {
  const element = h('div', 'region', loading());
  /** @type {{ moment: string, data: string } | null} */
  let shown = null;
  const reload = coalesce(async () => {
    const moment = momentKey();
    try {
      const answer = await load();
      const data = JSON.stringify([answer, reachKey()]);
      if (shown?.moment !== moment || shown.data !== data) refill(element, render(answer));
      shown = { moment, data };
    } catch (error) {
      // While offline the last answer stays, under the banner that says so.
      if (shown?.moment === moment && hasCode(error, 'NETWORK')) return;
      shown = null;
      refill(element, failure(error, reload));
    }
  });
  watch(element, reload);
  reload();
  return { element, reload };
}

/** @param {number} remaining @param {() => unknown} more */
export function showMore(remaining, more) {
  return (
    remaining > 0 && h('div', 'show-more', button(t('Show more ({n} left)', { n: remaining }), more, { look: 'quiet' }))
  );
}

/**
 * A region for a list that grows on request.
 * @template {Page<unknown>} P
 * @param {(count: number) => Promise<P>} load @param {(page: P) => Content} render @param {number} [count] how many at first
 */
export function pagedRegion(load, render, count = 20) {
  const more = () => {
    count *= 2;
    return list.reload();
  };
  /** @type {ReturnType<typeof region>} */
  const list = region(
    () => load(count),
    (page) => [h('div', {}, render(page)), showMore(page.totalCount - page.nodes.length, more)],
  );
  return list;
}

/** Reloads for another question. Until then the last answer is dimmed, and its files cannot be taken for the new ones. @param {ReturnType<typeof region>} part */
export async function askAgain({ element, reload }) {
  element.inert = true;
  await reload();
  element.inert = false;
}
