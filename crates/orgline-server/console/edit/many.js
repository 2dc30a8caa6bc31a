// One change to many people, previewed and made as one commit.

import { idsOf, MEMBERSHIPS } from '../api/directory.js';
import { t } from '../app/i18n.js';
import { readNodes } from '../tree/load.js';
import { reportingLines } from '../tree/sources.js';
import { nameOf, primaryOf } from '../ui/nodes.js';
import { toast } from '../ui/toast.js';
import { newManager } from './relations.js';
import { chooseTarget } from './target.js';
import { confirmMove } from './write.js';

/** @import { Listed, Ref } from '../api/types.js' */

/** As they are now: they may have been selected some time ago. @param {string[]} ids @param {string} fields @returns {Promise<Listed[]>} */
const readPeople = async (ids, fields) => (await readNodes(reportingLines, ids, `id ${fields}`)).filter(Boolean);

/** @param {string} title @param {object[]} changes @param {() => void} done */
const preview = (title, changes, done) =>
  changes.length ? confirmMove(title, changes, done) : toast(t('Nothing needed to change.'));

/**
 * Each leaves their primary unit, unless the list is filtered by a unit and they are there by another membership.
 * @param {string[]} ids @param {string | undefined} filtered that unit's id @param {() => void} done
 */
export function moveToUnit(ids, filtered, done) {
  /** @param {Listed} person */
  function leftBy(person) {
    const units = /** @type {(Ref & { ancestors: Ref[] })[]} */ (person.memberships?.map(({ unit }) => unit) ?? []);
    const listed = units.filter(
      ({ id, ancestors }) => id === filtered || ancestors.some((above) => above.id === filtered),
    );
    const primary = primaryOf(person)?.unit;
    return (listed.find(({ id }) => id === primary?.id) ?? listed[0] ?? primary)?.id;
  }
  /** @param {Ref} to */
  async function propose(to) {
    const people = await readPeople(ids, `${MEMBERSHIPS} memberships { unit { ancestors { id } } }`);
    const changes = [...Map.groupBy(people, leftBy)]
      .filter(([from]) => from !== to.id)
      .map(([from, movers]) =>
        from
          ? { moveMembers: { from, to: to.id, people: idsOf(movers) } }
          : { addMembers: { unit: to.id, people: idsOf(movers) } },
      );
    return preview(
      t('Move {n} person to {target}|Move {n} people to {target}', { n: people.length, target: nameOf(to) }),
      changes,
      done,
    );
  }
  chooseTarget(t('Choose their new unit'), t('Unit'), 'UNIT', propose);
}

/** The new manager, if selected too, keeps their own. @param {string[]} ids @param {() => void} done */
export function giveManager(ids, done) {
  /** @param {Ref} manager */
  async function propose(manager) {
    const people = (await readPeople(ids, 'superiors { id }')).filter(({ id }) => id !== manager.id);
    const title = t('{n} person will report to {target}|{n} people will report to {target}', {
      n: people.length,
      target: nameOf(manager),
    });
    return preview(
      title,
      people.map((person) => newManager(person, manager)),
      done,
    );
  }
  chooseTarget(t('Choose their line manager'), t('Line manager'), 'PERSON', propose, false);
}
