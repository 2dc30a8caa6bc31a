// Who had a resource, or was in a group or a unit, during a period. Every choice is in the address.

import { lastKnown } from '../api/past.js';
import { t } from '../app/i18n.js';
import { chosenPeriod, periodFields } from '../time/period.js';
import { chosenNode, nodeParamField } from '../ui/address-fields.js';
import { section } from '../ui/controls.js';
import { h } from '../ui/dom.js';
import { nameOf } from '../ui/nodes.js';
import { askAgain, pagedRegion } from '../ui/region.js';
import { empty, nothing } from '../ui/states.js';
import { auditPage } from './frame.js';
import { holderList, readHolders } from './holders.js';
import { chosenAccess, labelOf, resourceFields } from './resources.js';

/** @import { Address } from '../api/directory.js' */
/** @import { Access } from './holders.js' */
/** @typedef {{ subject: Access | Address, title: string, note?: string | false }} Question */

const FIRST_LISTED = 50;

/** @returns {Promise<Question | null>} */
async function accessQuestion() {
  const subject = chosenAccess();
  if (!subject) return null;
  const note =
    subject.resource.endsWith('*') &&
    t('These people had all of {name}. For one item of it, type its name in place of the star.', {
      name: subject.resource,
    });
  return { subject, title: t('Access to {name}', { name: labelOf(subject) }), note };
}

/** @returns {Promise<Question | null>} */
async function membersQuestion() {
  const subject = chosenNode();
  if (!subject) return null;
  const node = await lastKnown(subject);
  const note = subject.kind === 'unit' && t('The members of the units below count too.');
  return { subject, title: t('Members of {name}', { name: node ? nameOf(node) : subject.id }), note };
}

/** @param {string} about `members`, or else access @returns {import('../app/views.js').View} */
export function auditView(about) {
  const ofMembers = about === 'members';
  const subject = ofMembers ? nodeParamField(t('Role, group or unit'), ['GROUP', 'UNIT']) : resourceFields();
  const period = periodFields();

  /** @param {number} count */
  async function load(count) {
    const question = await (ofMembers ? membersQuestion() : accessQuestion());
    const holders = question && (await readHolders(question.subject, chosenPeriod(), count));
    return { nodes: holders?.nodes ?? [], totalCount: holders?.totalCount ?? 0, question, holders };
  }

  /** @param {Awaited<ReturnType<typeof load>>} answer */
  function render({ question, holders }) {
    if (question && holders)
      return section(question.title, [question.note && nothing(question.note), holderList(holders)]);
    return empty(
      'audit',
      ofMembers ? t('Choose a role, a group or a unit') : t('Choose a resource'),
      t('Everyone is listed with their periods, also those who came and went in between.'),
    );
  }

  const list = pagedRegion(load, render, FIRST_LISTED);
  list.element.classList.add('audit-answer');
  const lead = ofMembers
    ? t('Who was in a role, a group or a unit during a period, and why.')
    : t('Who had access to a resource during a period, and why.');
  const choices = h('div', 'card fields padded', subject.element, period.element);
  return auditPage(ofMembers ? 'members' : 'access', lead, [choices, list.element], () => {
    subject.update();
    period.update();
    askAgain(list);
  });
}
