// While two points are compared, the timeline names a period. A page that shows less than all of it says so.

import { phrase, t } from '../app/i18n.js';
import { h } from '../ui/dom.js';
import { icon } from '../ui/icons.js';
import { isFuture, moment } from './moment.js';
import { pointLabel } from './timeline.js';

/** @import { Point } from './moment.js' */

/** A moment, with the kind of date that it is read by. @param {Point | null} point */
export function momentLabel(point) {
  if (!point) return t('Now');
  const time = pointLabel(point);
  if (isFuture(point)) return t('{time}, as planned', { time });
  return point.effective ? t('{time}, by effective dates', { time }) : t('{time}, as recorded', { time });
}

/** The two points that are compared. If either is an effective date, `readDifference` reads both as such. */
export function comparisonLabel() {
  const points = [moment.from, moment.at];
  const time = points.map(pointLabel).join(' → ');
  if (points.some(isFuture)) return t('{time}, as planned', { time });
  const isEffective = points.some((point) => point?.effective);
  return isEffective ? t('{time}, by effective dates', { time }) : t('{time}, as recorded', { time });
}

/** A view that does not say what it shows gets the note for one moment. @param {import('../app/views.js').View} view */
export function momentNote({ shows = 'moment' }) {
  if (!moment.from) return null;
  const end = h('strong', {}, momentLabel(moment.at));
  const notes = {
    moment: () => phrase('This page shows only the end of the period: {end}.', { end }),
    'period and moment': () => phrase('The first card covers the period. The rest shows only its end: {end}.', { end }),
    difference: () => t('This page compares the two ends. What came and went in between is not shown.'),
  };
  return h('div', { class: 'banner accent moment-note', role: 'note' }, icon('history'), h('span', {}, notes[shows]()));
}
