// The members of a unit or a group during the timeline's period.

import { t } from '../app/i18n.js';
import { may } from '../app/session.js';
import { holderList, readHolders } from '../audit/holders.js';
import { momentLabel } from '../time/moment-note.js';
import { isFuture, moment } from '../time/moment.js';
import { periodButton, timelinePeriod } from '../time/period.js';
import { section } from '../ui/controls.js';
import { fill, h } from '../ui/dom.js';
import { pagedRegion } from '../ui/region.js';
import { nothing } from '../ui/states.js';

/** The way to that card, for the header of a list of present members. */
export const tenuresButton = () => may('AUDIT') && periodButton(t('During a period…'));

/** Why the card can differ from the timeline's period. */
function caveat() {
  if (isFuture(moment.at)) return t('This card ends now. It leaves out what is planned.');
  return moment.from?.effective && t('This card goes by when each change was recorded, not by its effective date.');
}

/**
 * A card that is on show only while two points are compared, with a heading for the cards that follow it.
 * @param {import('../api/directory.js').Address} address
 */
export function tenuresSection(address) {
  const card = section(t('Members during the period'), null, periodButton(t('Change the period…')));
  const rest = h('h2', 'moment-heading');
  const element = h('div', 'stack', card, rest);

  /** @param {number} count */
  async function load(count) {
    element.hidden = !moment.from;
    fill(rest, t('At the end of the period: {end}', { end: momentLabel(moment.at) }));
    const holders = moment.from && (await readHolders(address, timelinePeriod(), count));
    return { nodes: holders?.nodes ?? [], totalCount: holders?.totalCount ?? 0, holders, note: caveat() };
  }
  const list = pagedRegion(load, ({ holders, note }) => holders && [note && nothing(note), holderList(holders)]);
  card.append(list.element);
  return element;
}
