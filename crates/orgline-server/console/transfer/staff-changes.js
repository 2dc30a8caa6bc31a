// The joiners, movers and leavers of an import or a sync.

import { formatNumber, t } from '../app/i18n.js';
import { badge } from '../ui/controls.js';
import { h } from '../ui/dom.js';
import { nothing } from '../ui/states.js';
import { lineList } from './long-list.js';

/** @import { PersonChange, Report } from './job.js' */

/** The server tells of each person in a few fixed English phrases. Any other stays as it is. @type {[RegExp, import('../app/i18n.js').Text][]} */
const PHRASES = [
  [/^is new, in (?<place>.*)$/s, 'joins {place}'],
  [/^is back, in (?<place>.*)$/s, 'is back, in {place}'],
  [/^is disabled, and was in (?<place>.*)$/s, 'is disabled, and was in {place}'],
  [/^goes from (?<before>.*) to (?<after>.*)$/s, 'goes from {before} to {after}'],
  [/^reports to (?<after>.*) \(was (?<before>.*)\)$/s, 'reports to {after} (was {before})'],
];
const NONE = new Map([
  ['no unit', t('no unit')],
  ['nobody', t('nobody')],
]);

/** @param {string} english */
function translated(english) {
  // A name such as "Go to Market" leaves it open where the first place ends.
  if (english.startsWith('goes from') && english.split(' to ').length > 2) return english;
  for (const [pattern, text] of PHRASES) {
    const parts = Object.entries(pattern.exec(english)?.groups ?? {});
    if (parts.length) return t(text, Object.fromEntries(parts.map(([name, part]) => [name, NONE.get(part) ?? part])));
  }
  return english;
}

/** @param {PersonChange} change */
function line({ id, summary }) {
  const mark = ` (${id}) `;
  const start = summary.indexOf(mark);
  if (start < 0) return summary;
  const changes = summary.slice(start + mark.length).split(/; (?=reports to )/);
  return [h('strong', {}, summary.slice(0, start)), h('span', 'muted', mark), changes.map(translated).join('; ')];
}

/** @param {string} label @param {string} tone @param {PersonChange[]} people @param {number} total */
function peopleList(label, tone, people, total) {
  if (!total) return null;
  return h(
    'div',
    {},
    h('h3', {}, label, ' ', badge(formatNumber(total), tone)),
    lineList(label, people, line),
    total > people.length && nothing(t('Only the first {n} of each kind are listed.', { n: people.length })),
  );
}

/** Leavers come first: they are the ones who lose access if the file is wrong. @param {Report} report */
export const staffChanges = (report) => [
  peopleList(t('Leavers'), 'removed', report.leavers, report.leaverCount),
  peopleList(t('Joiners'), 'added', report.joiners, report.joinerCount),
  peopleList(t('Movers'), 'moved', report.movers, report.moverCount),
];
