import { select } from '../api/client.js';
import { UNIT } from '../api/directory.js';
import { t } from '../app/i18n.js';
import { go, hrefWith, param } from '../app/router.js';
import { may } from '../app/session.js';
import { button, page } from '../ui/controls.js';
import { fill, h } from '../ui/dom.js';
import { idField } from '../ui/form.js';
import { coalesce, polled } from '../ui/live.js';
import { STEPS } from './periods.js';
import { spansCard } from './spans-card.js';
import { turnoverCard } from './turnover-card.js';

/** @import { Ref } from '../api/types.js' */

const question = () => ({ unit: param('unit'), since: param('since'), until: param('until'), step: param('step') });

/** @param {import('../app/router.js').Params} changes */
const ask = (changes) => go(hrefWith(changes), 'replace');

/** A unit that cannot be read still gets its chip, by which the user is rid of it. @param {string} id @returns {Promise<Ref>} */
async function unitOf(id) {
  const answer = await select(`unit(id: $id) { ${UNIT} }`, { id: ['ID!', id] }).catch(() => null);
  return answer?.unit ?? { __typename: 'Unit', id, key: `unit:${id}`, name: id };
}

function unitPicker() {
  const element = h('div', 'unit-picker');
  /** @type {ReturnType<typeof idField> | null} */
  let field = null;
  element.addEventListener('change', () => field && ask({ unit: field.value() }));
  const update = coalesce(async () => {
    const id = param('unit');
    if (field?.value() === id) return;
    field = idField(t('Only for this unit and those below'), 'UNIT', {
      initial: [id === null ? null : await unitOf(id)],
    });
    fill(element, field.element);
  });
  return { element, update };
}

function rangePicker() {
  /** @param {string} name */
  function dayInput(name) {
    /** @type {HTMLInputElement} */
    const input = h('input', {
      type: 'date',
      max: '9998-12-31',
      // A year that is still being typed reads as 0002, 0020, 0202.
      onchange: () => !input.value.startsWith('0') && ask({ [name]: input.value }),
    });
    return input;
  }
  const [since, until] = [dayInput('since'), dayInput('until')];
  /** @type {HTMLSelectElement} */
  const step = h(
    'select',
    { 'aria-label': t('Interval'), onchange: () => ask({ step: step.value }) },
    h('option', { value: '' }, t('Automatic')),
    Object.entries(STEPS).map(([value, { name }]) => h('option', { value }, name)),
  );
  const reset = button(t('Last 12 months'), () => ask({ since: null, until: null, step: null }));
  /** @param {string} label @param {HTMLElement} control */
  const field = (label, control) => h('label', 'field', h('span', {}, label), control);
  return {
    element: h(
      'div',
      'range-picker',
      field(t('First day'), since),
      field(t('Last day'), until),
      field(t('Interval'), step),
      reset,
    ),
    /** @param {{ first: string | null, last: string | null }} range */
    show({ first, last }) {
      if (first && document.activeElement !== since) since.value = first;
      if (last && document.activeElement !== until) until.value = last;
      step.value = Object.keys(STEPS).find((name) => name === param('step')) ?? '';
    },
  };
}

/** @returns {import('../app/views.js').View} */
export function insightsView() {
  const unit = unitPicker();
  const range = rangePicker();
  const turnover = may('AUDIT') && turnoverCard(question, range.element, range.show);
  const spans = spansCard(() => param('unit'));
  // Plans shape the figures, and no feed tells of them.
  if (turnover) polled(turnover.content);
  const lead = turnover
    ? t('Headcount, joiners and leavers, and spans of control.')
    : t('How many direct reports each manager has.');
  return {
    title: t('Statistics'),
    timeless: true,
    element: page(t('Statistics'), lead, unit.element, turnover && turnover.card, spans.card),
    update() {
      unit.update();
      range.show({ first: param('since'), last: param('until') });
      if (turnover) turnover.content.reload();
      spans.content.reload();
    },
  };
}
