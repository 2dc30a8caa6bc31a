import { formatDay, formatTime, t } from '../app/i18n.js';
import { go, hrefWith, param } from '../app/router.js';
import { button } from '../ui/controls.js';
import { clamp, fill, h, setVars } from '../ui/dom.js';
import { paced, watch } from '../ui/live.js';
import { attempt } from '../ui/toast.js';
import { dayOf, endOfDay, followsEffectiveDates, isFuture, moment, momentIsCurrent, today } from './moment.js';
import { loadScale } from './scale.js';

/** @import { Point } from './moment.js' */
/** @import { Scale } from './scale.js' */

/** Browsers refuse to rewrite the address much more often than this. */
const DRAG_PAUSE_MS = 120;
const RESCALE_PAUSE_MS = 1000;

/** @param {Point | null} point */
export function pointLabel(point) {
  if (!point) return t('Now');
  if (point.day) return formatDay(endOfDay(point.day));
  return point.time ? formatTime(point.time) : t('The beginning');
}

/** @param {Point | null} point @param {number} head */
function detailOf(point, head) {
  if (point?.effective) return isFuture(point) ? t('With what is due by then') : t('As it truly was');
  return [t('Revision {n}', { n: point?.revision ?? head }), point?.reason].filter(Boolean).join(' · ');
}

/** @param {Point | null} point */
const addressOf = (point) => point && (point.day ?? point.revision);

/** The bar under every view: drag it to a day, or choose two points to compare. */
export function timeline() {
  /** @type {Scale | null} */
  let scale = null;
  /** While the address lags behind a handle, the handle is right. */
  let moving = false;
  let isEffective = followsEffectiveDates();

  const follow = paced(DRAG_PAUSE_MS, () => {
    if (!scale) return;
    const [start, end] = [from.valueAsNumber, at.valueAsNumber];
    const changes =
      moved === at ? { at: end === scale.present ? null : scale.valueAt(end) } : { from: scale.valueAt(start) };
    go(hrefWith(changes), 'replace');
  });

  /** @param {string} label @param {string} name */
  const handle = (label, name) => h('input', { type: 'range', class: name, min: 0, 'aria-label': label, oninput });
  const at = handle(t('Moment on show'), 'at');
  const from = handle(t('Compare from'), 'from');
  let moved = at;

  /** @param {Event} event */
  async function oninput(event) {
    moved = event.target === from ? from : at;
    if (moment.from && from.valueAsNumber > at.valueAsNumber) moved.value = (moved === at ? from : at).value;
    moving = true;
    paint();
    await follow();
    moving = false;
  }

  /** Goes to the next or the previous day on which something changes. @param {number} by */
  async function stepByDay(by) {
    // Just after a switch of dates, the axis on show is still that of the other kind.
    const fits = scale && Boolean(scale.effectiveDays) === followsEffectiveDates();
    const { effectiveDays, due } = (fits && scale) || (await loadScale());
    const days = [...(effectiveDays ?? []), today(), ...due];
    const shown = param('at')?.includes('-') ? String(param('at')) : today();
    const day = by > 0 ? days.find((other) => other > shown) : days.findLast((other) => other < shown);
    if (day) go(hrefWith({ at: day === today() ? null : day }), 'replace');
  }

  /** @param {number} by */
  function step(by) {
    if (followsEffectiveDates() || isFuture(moment.at) || (by > 0 && !param('at'))) return attempt(() => stepByDay(by));
    const head = scale?.head ?? 0;
    // Quick presses count from the address, which is ahead of what is on show.
    const shown = /^\d+$/.test(param('at') ?? '') ? Number(param('at')) : (moment.at?.revision ?? head);
    const revision = clamp(shown + by, moment.from?.revision ?? 0, head);
    go(hrefWith({ at: revision < head ? revision : null, from: addressOf(moment.from) }), 'replace');
  }

  function toggleComparison() {
    const start = scale?.valueAt(isFuture(moment.at) ? scale.present : Math.floor(at.valueAsNumber * 0.75));
    go(hrefWith({ at: addressOf(moment.at), from: moment.from ? null : start }));
  }

  /** A revision is a place in the log, so it turns into its day. */
  function toggleDates() {
    /** @param {Point | null} point */
    const dayAt = (point) => point && (point.day ?? dayOf(new Date(point.time ?? Date.now())));
    go(
      hrefWith({ dates: followsEffectiveDates() ? null : 'effective', at: dayAt(moment.at), from: dayAt(moment.from) }),
    );
  }

  /** @type {HTMLInputElement} */
  const day = h('input', {
    type: 'date',
    'aria-label': t('Go to a day'),
    max: '9998-12-31',
    // A year that is still being typed reads as 0002, 0020, 0202.
    onchange: () =>
      !day.value.startsWith('0') && go(hrefWith({ at: day.value === today() ? null : day.value }), 'replace'),
  });
  const caption = h('div', 'lines caption');
  const bars = h('div', { class: 'bars', 'aria-hidden': 'true' });
  const ticks = h('div', { class: 'ticks', 'aria-hidden': 'true' });
  const marks = h('div', { class: 'marks', 'aria-hidden': 'true' });
  const track = h('div', 'track', bars, h('div', 'span'), marks, from, at, ticks);
  const dates = button(t('Effective dates'), toggleDates, { icon: 'calendar' });
  dates.title = t('Show each day as it truly was, with the changes that were entered late.');
  const compare = button(t('Compare'), toggleComparison, { icon: 'compare' });
  const now = button(t('Back to now'), () => go(hrefWith({ at: null })), { icon: 'latest', look: 'icon' });
  const element = h(
    'section',
    { class: 'timeline', 'aria-label': t('Timeline'), hidden: true },
    caption,
    h(
      'div',
      'row steps',
      button(t('Previous change'), () => step(-1), { icon: 'back', look: 'icon' }),
      button(t('Next change'), () => step(1), { icon: 'chevron', look: 'icon' }),
      now,
    ),
    track,
    day,
    h('div', 'row actions', dates, compare),
  );

  function paint() {
    const steps = scale?.steps || 1;
    setVars(track, {
      at: at.valueAsNumber / steps,
      from: moment.from ? from.valueAsNumber / steps : 0,
      present: (scale?.present ?? steps) / steps,
    });
  }

  function draw() {
    const title = moment.from ? `${pointLabel(moment.from)} → ${pointLabel(moment.at)}` : pointLabel(moment.at);
    const detail = detailOf(moment.at, scale?.head ?? 0);
    fill(caption, h('strong', { title }, title), h('small', { title: detail }, detail));
    at.ariaValueText = pointLabel(moment.at);
    from.ariaValueText = pointLabel(moment.from);
    from.hidden = !moment.from;
    compare.ariaPressed = String(Boolean(moment.from));
    dates.ariaPressed = String(followsEffectiveDates());
    now.disabled = !moment.at;
    at.disabled = compare.disabled = !scale?.steps;
    if (document.activeElement !== day) day.value = moment.at?.day ?? dayOf(new Date(moment.at?.time ?? Date.now()));
    if (!scale || moving || !momentIsCurrent()) return;
    at.max = from.max = String(scale.steps);
    at.valueAsNumber = moment.at ? scale.stepOf(moment.at) : scale.present;
    from.valueAsNumber = moment.from ? scale.stepOf(moment.from) : 0;
    paint();
  }

  const rescale = paced(RESCALE_PAUSE_MS, async () => {
    // The views report a failing server; the axis keeps its last shape.
    scale = await loadScale().catch(() => scale);
    if (!scale) return;
    const { activity, steps, present, due, stepOf } = scale;
    const dueSteps = due.map((day) => stepOf({ day, time: null, revision: 0 })).filter((step) => step <= steps);
    fill(
      marks,
      steps > present && h('b'),
      dueSteps.map((step) => h('i', { vars: { place: step / steps } })),
    );
    const busiest = Math.max(1, ...activity);
    fill(
      bars,
      activity.map((commits) => h('i', { vars: { share: commits / busiest } })),
    );
    fill(
      ticks,
      scale.ticks.map((tick) => h('span', { vars: { place: tick.step / steps } }, tick.label)),
    );
    draw();
  });
  // Not awaited, so that its longer pause does not slow the views' refreshes.
  watch(element, () => void rescale());
  rescale();

  return {
    element,
    /** @param {boolean} shown */
    update(shown) {
      element.hidden = !shown;
      if (isEffective !== followsEffectiveDates()) rescale();
      isEffective = followsEffectiveDates();
      draw();
    },
  };
}
