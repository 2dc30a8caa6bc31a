// The moment on show in words, for what leaves the screen and its timeline behind: a picture or a print.

import { readPlan } from '../api/directory.js';
import { formatDay, t } from '../app/i18n.js';
import { momentLabel } from './moment-note.js';
import { moment } from './moment.js';
import { pointLabel } from './timeline.js';

/** The open plan's name, or null. @returns {Promise<string | null>} */
export const readPlanName = async () => moment.plan && (await readPlan(moment.plan, 'name')).name;

/** @param {string | null} planName */
export function momentCaption(planName) {
  const { at, plan } = moment;
  if (plan) return t('With the plan “{name}”, as of {date}', { name: planName ?? plan, date: formatDay(new Date()) });
  if (!at) return t('As of {date}', { date: formatDay(new Date()) });
  const caption = t('As of {date}', { date: momentLabel(at) });
  return at.effective ? caption : `${caption} · ${t('Revision {n}', { n: at.revision })}`;
}

/** What the colours of a tree are measured against, if it has any. */
export const comparisonCaption = () => moment.from && t('Changes since {date}', { date: pointLabel(moment.from) });
