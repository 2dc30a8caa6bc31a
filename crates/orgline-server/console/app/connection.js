import { request } from '../api/client.js';
import { subscribe } from '../api/socket.js';
import { fill, h } from '../ui/dom.js';
import { icon } from '../ui/icons.js';
import { refresh } from '../ui/live.js';
import { t } from './i18n.js';

const FEED = 'subscription($after: Revision) { invalidations(after: $after) { revision } }';
const FIRST_RETRY_MS = 500;
const LONGEST_RETRY_MS = 8000;

/** Follows the server's invalidations, refreshes what is on screen, and mends a lost connection. */
export function followChanges() {
  const badge = h('span', { class: 'connection', role: 'status' }, t('Connecting…'));
  const banner = h(
    'div',
    { class: 'banner lost', role: 'alert', hidden: true },
    icon('offline'),
    h('span', 'grow', t('The connection is lost, so this page may be out of date. Reconnecting…')),
    h('button', { class: 'link', onclick: connect }, t('Try now')),
  );
  let delay = FIRST_RETRY_MS;
  let attempt = 0;
  let stop = () => {};

  /** @param {boolean} live */
  function show(live) {
    badge.dataset.state = live ? 'live' : 'lost';
    fill(badge, live ? t('Live') : t('Offline'));
    banner.hidden = live;
  }

  function lost() {
    stop();
    show(false);
    const mine = ++attempt;
    setTimeout(() => mine === attempt && connect(), delay * (0.75 + Math.random() / 2));
    delay = Math.min(delay * 2, LONGEST_RETRY_MS);
  }

  async function connect() {
    stop();
    const mine = ++attempt;
    // Following from a known revision, and reading again afterwards, leaves no commit unseen.
    const head = await request('{ revision }').catch(() => null);
    if (mine !== attempt) return;
    if (!head) return lost();
    stop = subscribe(
      { query: FEED, variables: { after: head.revision } },
      {
        ready() {
          show(true);
          refresh();
          // Only a connection that lasts resets the back-off.
          setTimeout(() => mine === attempt && (delay = FIRST_RETRY_MS), LONGEST_RETRY_MS);
        },
        next: refresh,
        end: lost,
      },
    );
  }

  addEventListener('online', connect);
  addEventListener('offline', connect);
  connect();
  return { badge, banner };
}
