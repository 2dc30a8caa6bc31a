// The people who are ticked in a list, and what can be done to all of them.

import { t } from '../app/i18n.js';
import { mayChange } from '../app/rights.js';
import { giveManager, moveToUnit } from '../edit/many.js';
import { mayEdit } from '../time/moment.js';
import { button } from '../ui/controls.js';
import { fill, h } from '../ui/dom.js';
import { nameOf } from '../ui/nodes.js';
import { attempt } from '../ui/toast.js';
import { filteredNode } from './filters.js';
import { findPeople } from './find-people.js';

/** @import { Listed } from '../api/types.js' */

/** The selection outlives a change of filter, so that it can be gathered from several searches. */
export function selection() {
  /** @type {Set<string>} */
  const chosen = new Set();
  /** The boxes on show, by their person's id. @type {Map<string, HTMLInputElement>} */
  let boxes = new Map();
  /** The box of the last click, from which one with Shift reaches. */
  let anchor = '';
  const count = h('strong', { class: 'grow', role: 'status' });
  const all = h('input', { type: 'checkbox', onchange: () => attempt(tickAll) });

  function show() {
    for (const [id, box] of boxes) box.checked = chosen.has(id);
    const ticked = [...boxes.keys()].filter((id) => chosen.has(id)).length;
    all.checked = ticked > 0 && ticked === boxes.size;
    all.indeterminate = ticked > 0 && !all.checked;
    bar.hidden = chosen.size === 0;
    fill(count, t('{n} selected', { n: chosen.size }));
  }

  /** @param {string[]} ids @param {boolean} ticked */
  function set(ids, ticked) {
    for (const id of ids) chosen[ticked ? 'add' : 'delete'](id);
    show();
  }

  /** All who match, also those beyond the rows on show. */
  async function tickAll() {
    const ticked = all.checked;
    const { nodes } = await findPeople(Infinity, '__typename id memberships { primary unit { id } }');
    set(
      nodes.filter((person) => mayChange(person)).map(({ id }) => id),
      ticked,
    );
  }

  /** @param {Listed} person */
  function boxFor(person) {
    /** @param {MouseEvent} event */
    function onclick({ shiftKey }) {
      const ids = [...boxes.keys()];
      const ends = [ids.indexOf(person.id), ids.indexOf(shiftKey && boxes.has(anchor) ? anchor : person.id)];
      anchor = person.id;
      set(ids.slice(Math.min(...ends), Math.max(...ends) + 1), box.checked);
    }
    /** @type {HTMLInputElement} */
    const box = h('input', { type: 'checkbox', 'aria-label': t('Select {name}', { name: nameOf(person) }), onclick });
    return box;
  }

  const clear = () => set([...chosen], false);
  function move() {
    const container = filteredNode('in');
    moveToUnit([...chosen], container?.kind === 'unit' ? container.id : undefined, clear);
  }
  all.ariaLabel = t('Select everyone who matches');
  const bar = h(
    'div',
    { class: 'selected edits', role: 'group', 'aria-label': t('Selected people'), hidden: true },
    count,
    button(t('Move to a unit…'), move, { icon: 'move' }),
    button(t('Change the manager…'), () => giveManager([...chosen], clear), { icon: 'chart' }),
    button(t('Clear the selection'), clear, { icon: 'close', look: 'icon' }),
  );

  return {
    bar,
    /** The box for the table's heading, and one for each row that the user may change. @param {Listed[]} people */
    boxesFor(people) {
      boxes = new Map(people.filter((person) => mayChange(person)).map((person) => [person.id, boxFor(person)]));
      show();
      /** @param {HTMLElement | false | undefined} box */
      const cell = (box) => mayEdit() && h(box ? 'label' : 'span', 'tick', box);
      return { heading: cell(boxes.size > 0 && all), rows: people.map(({ id }) => cell(boxes.get(id))) };
    },
  };
}
