import { LISTED_PERSON, PERSON } from '../api/directory.js';
import { t } from '../app/i18n.js';
import { param } from '../app/router.js';
import { editButton } from '../edit/actions.js';
import { addPerson } from '../edit/people.js';
import { page, table } from '../ui/controls.js';
import { h } from '../ui/dom.js';
import { identity, nodeLink, primaryOf } from '../ui/nodes.js';
import { pagedRegion } from '../ui/region.js';
import { empty } from '../ui/states.js';
import { choiceFilter, nodeFilter, sortFilter, switchFilter, textFilter, valueFilter } from './filters.js';
import { findPeople, isFiltered } from './find-people.js';
import { selection } from './selection.js';

/** @import { Listed, Page, Ref } from '../api/types.js' */
/** @typedef {Listed & { manager: Ref | null }} Person */

/** The parameters whose controls are folded away on a phone. */
const FOLDED = ['in', 'title', 'place', 'manager', 'external', 'sort'];

/** @param {import('./filters.js').Filter[]} filters */
const elementsOf = (filters) => filters.map(({ element }) => element);

/** @param {Person} person @param {import('../ui/dom.js').Content} box */
function row(person, box) {
  const primary = primaryOf(person);
  return [
    h('div', 'row', box, identity(person, person.email)),
    primary?.jobTitle,
    primary && nodeLink(primary.unit),
    person.manager && nodeLink(person.manager),
    person.location,
  ];
}

/** @returns {import('../app/views.js').View} */
export function peopleView() {
  const [titles, places] = [valueFilter(t('Job title'), 'title'), valueFilter(t('Location'), 'place')];
  const { bar, boxesFor } = selection();

  /** @param {Page<Person> & { filtered: boolean }} found */
  function render({ nodes, totalCount, filtered }) {
    titles.offer(nodes.map((person) => primaryOf(person)?.jobTitle));
    places.offer(nodes.map(({ location }) => location));
    const boxes = boxesFor(nodes);
    if (!nodes.length) {
      return filtered
        ? empty(
            'search',
            t('Nothing matches'),
            t(
              'The search takes part of a word. For everyone in a unit, use “In the unit or group”. The job title and the location must be whole.',
            ),
          )
        : empty('people', t('Nothing here yet'), t('Add people one at a time, or import a spreadsheet of them.'));
    }
    const first = h('div', 'row', boxes.heading, t('{n} person|{n} people', { n: totalCount }));
    return table(
      [first, t('Job title'), t('Unit'), t('Line manager'), t('Location')],
      nodes.map((person, index) => row(person, boxes.rows[index])),
    );
  }

  /** @param {number} count */
  const load = async (count) => ({
    filtered: isFiltered(),
    ...(await findPeople(count, `${LISTED_PERSON} manager { ${PERSON} }`)),
  });
  const list = pagedRegion(load, render, 50);
  const always = [textFilter(t('Filter people')), switchFilter(t('With disabled people'), 'disabled')];
  const folded = [
    nodeFilter(t('In the unit or group'), 'in', ['UNIT', 'GROUP']),
    titles,
    places,
    choiceFilter(t('Manager'), 'manager', { '': t('Any'), yes: t('Has one'), no: t('Has none') }),
    choiceFilter(t('Staff or external'), 'external', { '': t('Any'), no: t('Staff'), yes: t('External') }),
    sortFilter(),
  ];
  const header = h('header', {}, elementsOf(always));
  const filters = h(
    'details',
    { class: 'list-filters', open: innerWidth > 720 || FOLDED.some(param) },
    h('summary', {}, t('Filter and sort')),
    h('div', {}, elementsOf(folded)),
  );
  return {
    title: t('People'),
    update() {
      for (const filter of [...always, ...folded]) filter.update();
      list.reload();
    },
    element: page(
      t('People'),
      t('Everyone in the directory. Search by name, job title or place, and filter by unit.'),
      editButton(t('New person'), () => addPerson(null), { look: 'primary' }),
      h('div', 'card directory', header, filters, list.element, bar),
    ),
  };
}
