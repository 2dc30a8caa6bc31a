import { planBar } from '../plans/bar.js';
import { printing } from '../print/print.js';
import { momentNote } from '../time/moment-note.js';
import { isFuture, moment, momentKey, resolveMoment } from '../time/moment.js';
import { timeline } from '../time/timeline.js';
import { linkButton } from '../ui/controls.js';
import { fill, h, isTyping, refill } from '../ui/dom.js';
import { icon } from '../ui/icons.js';
import { beforeRefresh, coalesce, refreshNow, watch } from '../ui/live.js';
import { nodeHref } from '../ui/nodes.js';
import { searchBox } from '../ui/search-box.js';
import { failure } from '../ui/states.js';
import { toasts } from '../ui/toast.js';
import { followChanges } from './connection.js';
import { failureBanners } from './failures.js';
import { meaningOf, t } from './i18n.js';
import { loadReach } from './rights.js';
import { go, hrefWith, route } from './router.js';
import { may } from './session.js';
import { brand, sidebar } from './sidebar.js';
import { openView } from './views.js';

/** @import { View } from './views.js' */

/** The parameters whose change makes another view, and not another state of the same one. */
const IDENTIFYING = ['by', 'root', 'kind', 'plan'];

function globalSearch() {
  const input = searchBox({ label: t('Search people, units and groups'), pick: (node) => go(nodeHref(node)) });
  addEventListener('keydown', (event) => {
    const asked = event.key === 'k' ? event.metaKey || event.ctrlKey : event.key === '/' && !isTyping(event);
    if (!asked || document.querySelector('dialog[open]')) return;
    event.preventDefault();
    input.field.focus();
  });
  input.element.append(h('kbd', { 'aria-hidden': 'true' }, '/'));
  return h('search', {}, input.element);
}

function pastNote() {
  const back = h('button', { class: 'link', onclick: () => go(hrefWith({ at: null })) }, t('Back to now'));
  const text = isFuture(moment.at) ? t('The future as planned, read-only') : t('The past, read-only');
  return moment.at && h('span', 'badge past-note', text, ' · ', back);
}

/** What the server says of the timeline's points, so that a day before the first commit is not just an empty company. */
function momentBanners() {
  const warnings = [moment.from, moment.at].flatMap((point) => point?.warnings ?? []);
  return warnings.map(({ code, message }) =>
    h('div', { class: 'banner warning', role: 'alert', title: code }, icon('alert'), meaningOf(code), message),
  );
}

/** Builds the frame around the views, and shows the one that the address names. */
export function startShell() {
  const navigation = sidebar();
  const connection = followChanges();
  const main = h('main', { tabindex: -1 });
  const [note, openPlan, banners] = [h('span', 'note'), h('div'), h('div')];
  const paper = printing();
  const time = may('AUDIT') ? timeline() : null;
  /** @type {{ identity: string, view: View } | null} */
  let current = null;

  /** @param {string} identity @param {() => View} open */
  function mount(identity, open) {
    if (current?.identity !== identity) {
      current?.view.leave?.();
      const view = open();
      fill(main, view.element);
      main.scrollTop = 0;
      if (current) main.focus({ preventScroll: true });
      document.title = `${view.title} · Orgline`;
      current = { identity, view };
      fill(openPlan, moment.plan && planBar(moment.plan));
    }
    current.view.update?.();
    paper.update(!current.view.timeless);
    fill(banners, !current.view.timeless && [momentBanners(), momentNote(current.view)]);
    refill(note, !current.view.timeless && pastNote());
    time?.update(!current.view.timeless && !moment.plan);
  }

  const navigate = coalesce(async () => {
    const before = momentKey();
    navigation.update();
    try {
      await resolveMoment();
      if (!current || momentKey() !== before) await loadReach();
    } catch (error) {
      const element = failure(error, navigate, linkButton(t('Back to now'), hrefWith({ at: null, from: null })));
      return mount(`failed ${location.hash}`, () => ({
        element,
        title: t('This could not be loaded'),
        timeless: true,
      }));
    }
    document.body.classList.toggle('past', moment.at !== null);
    const { view, id, params } = route();
    const identity = JSON.stringify([view, id, IDENTIFYING.map((name) => params.get(name))]);
    const stays = current?.identity === identity;
    mount(identity, () => openView(view, id));
    if (stays && momentKey() !== before) refreshNow();
  });

  fill(
    document.body,
    h('button', { class: 'button skip', onclick: () => main.focus() }, t('Skip to the content')),
    h(
      'div',
      'shell',
      navigation.element,
      h(
        'div',
        'workspace',
        h('header', 'topbar', brand(), globalSearch(), note, connection.badge, paper.button),
        paper.heading,
        connection.banner,
        failureBanners(),
        openPlan,
        banners,
        main,
        time?.element,
      ),
    ),
    toasts,
  );
  watch(main, () => current?.identity.startsWith('failed') && navigate());
  beforeRefresh(loadReach);
  addEventListener('hashchange', navigate);
  navigate();
}
