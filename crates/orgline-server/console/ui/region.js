import { hasCode } from '../api/client.js';
import { t } from '../app/i18n.js';
import { reachKey } from '../app/rights.js';
import { momentKey } from '../time/moment.js';
import { button } from './controls.js';
import { h, refill } from './dom.js';
import { coalesce, watch } from './live.js';
import { printsWhole } from './paper.js';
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

/**
 * The end of a list that goes on. A print presses its button for the user, unless `whole` gives a shorter way.
 * @param {number} remaining @param {() => unknown} more @param {import('./paper.js').Part} [whole]
 */
export function showMore(remaining, more, whole = { rows: () => remaining, load: more }) {
  if (remaining <= 0) return null;
  const element = h(
    'div',
    'show-more',
    button(t('Show more ({n} left)', { n: remaining }), more, { look: 'quiet' }),
    h('span', 'paper-only left-out', t('{n} more not shown', { n: remaining })),
  );
  printsWhole(element, whole);
  return element;
}

/**
 * A region for a list that grows on request.
 * @template {Page<unknown>} P
 * @param {(count: number) => Promise<P>} load @param {(page: P) => Content} render @param {number} [count] how many at first
 */
export function pagedRegion(load, render, count = 20) {
  /** How many a print needs, while one is made. */
  let printed = 0;
  const more = () => {
    count *= 2;
    return list.reload();
  };
  /** @param {number} rows */
  const loadForPrint = (rows) => {
    printed = rows;
    return list.reload();
  };
  /** @param {P} page */
  const theRest = ({ totalCount, nodes }) =>
    showMore(totalCount - nodes.length, more, {
      rows: () => totalCount,
      load: () => loadForPrint(totalCount),
      restore: () => loadForPrint(0),
    });
  /** @type {ReturnType<typeof region>} */
  const list = region(
    () => load(Math.max(count, printed)),
    (page) => [h('div', {}, render(page)), theRest(page)],
  );
  return list;
}

/** Reloads for another question. Until then the last answer is dimmed, and its files cannot be taken for the new ones. @param {ReturnType<typeof region>} part */
export async function askAgain({ element, reload }) {
  element.inert = true;
  await reload();
  element.inert = false;
}
