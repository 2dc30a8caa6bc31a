import { readEach, UNIT } from '../api/directory.js';
import { t } from '../app/i18n.js';
import { badge } from '../ui/controls.js';
import { h } from '../ui/dom.js';
import { chip } from '../ui/nodes.js';

/** @import { Ref } from '../api/types.js' */

/** The present units of those ids. A removed one is missing. @param {string[]} ids @returns {Promise<Ref[]>} */
export async function readUnits(ids) {
  const units = await readEach(
    [...new Set(ids)],
    (id, variable) => `unit(id: ${variable('ID!', id)}) { ${UNIT} }`,
    null,
  );
  return units.filter(Boolean);
}

/** @param {Ref[]} units @param {string} id */
export function unitChip(units, id) {
  const unit = units.find((candidate) => candidate.id === id);
  return unit ? chip(unit) : badge(t('{name} has been removed.', { name: id }), 'removed');
}

/** A box that must be checked before its form is sent. @param {string} label */
export const consent = (label) => h('label', 'check', h('input', { type: 'checkbox', required: true }), label);

/** @param {string} legend @param {import('../ui/dom.js').Content[]} content */
export const fieldGroup = (legend, ...content) => h('fieldset', 'fields group', h('legend', {}, legend), ...content);

/** Terms and their values. A term with no value is left out. @param {[string, import('../ui/dom.js').Content][]} facts */
export const factList = (facts) =>
  h(
    'dl',
    'facts',
    facts.filter(([, value]) => value).map(([term, value]) => [h('dt', {}, term), h('dd', {}, value)]),
  );
