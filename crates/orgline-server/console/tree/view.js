import { hasCode } from '../api/client.js';
import { addressOf } from '../api/directory.js';
import { t } from '../app/i18n.js';
import { go, hrefWith, param } from '../app/router.js';
import { pictureButton } from '../picture/dialog.js';
import { paperTree } from '../print/tree.js';
import { momentKey } from '../time/moment.js';
import { fill, h } from '../ui/dom.js';
import { coalesce, paced, watch } from '../ui/live.js';
import { MOST_PRINTED_ROWS } from '../ui/paper.js';
import { failure, loading } from '../ui/states.js';
import { attempt } from '../ui/toast.js';
import { chart } from './chart.js';
import { inspector } from './inspector.js';
import { interact } from './interaction.js';
import { TOP } from './load.js';
import { treeModel } from './model.js';
import { outline } from './outline.js';
import { reportingLines, units } from './sources.js';
import { emptyTree, legend, toolbar } from './toolbar.js';
import { readWhole } from './whole.js';

/** @import { View } from '../app/views.js' */
/** @import { Row } from './rows.js' */

/** A held arrow key must not ask for every node that it passes. */
const SELECT_PAUSE_MS = 150;

/** The chart or the outline, by units or by reporting lines. @param {'chart' | 'outline'} form @returns {View} */
export function treeView(form) {
  const source = param('by') === 'people' ? reportingLines : units;
  const model = treeModel(source, param('root'));
  const presenter = form === 'chart' ? chart() : outline();
  const state = h('div', 'state', loading());
  const panel = h('div', 'panel');
  /** @type {Row[]} */
  let rows = [];
  /** The key of the selected row; the `select` that the address had; the key of the node in the panel. @type {(string | null)[]} */
  let [selection = null, linked = null, inspected = null] = [];
  /** What the next run of `sync` has to do. @type {{ reload?: boolean, reveal?: string, anchor?: string }} */
  let wanted = { reload: true };
  let shownAt = '';

  const selected = () => rows.find(({ key }) => key === selection);

  /** @param {string} [anchor] */
  function draw(anchor) {
    rows = model.rows();
    presenter.draw(rows, selected(), anchor);
  }

  const sync = coalesce(async () => {
    const [{ reload, anchor }, at] = [wanted, momentKey()];
    let { reveal } = wanted;
    wanted = {};
    try {
      await (reload ? model.reload() : model.fetchMissing());
      // The selected node is followed when it moves into a closed branch.
      if (!model.rows().some(({ key }) => key === selection)) reveal ??= selected()?.entry?.node.id;
      if (reveal) await model.reveal(reveal);
    } catch (error) {
      wanted = { reveal, ...wanted, reload: true };
      // While offline the last tree stays, under the banner that says so.
      if (shownAt !== at || !hasCode(error, 'NETWORK')) fill(state, failure(error, sync));
      return;
    }
    shownAt = at;
    draw(anchor);
    fill(state, !rows.length && emptyTree(source));
    const sought = reveal ? selected() : rows.find(({ key }) => key === anchor);
    if (sought) presenter.bringIn(sought, sought.children);
  });

  /** @param {typeof wanted} work */
  function ask(work) {
    Object.assign(wanted, work);
    return sync();
  }

  /** @param {Row} row */
  function toggle(row) {
    if (row.open) {
      model.collapse(row);
      return draw(row.key);
    }
    if (!row.entry) model.showMore(row.id);
    else if (row.branch) model.expand(row.id);
    ask({ anchor: row.entry ? row.key : undefined });
  }

  async function expandAll() {
    const whole = await readWhole(model, { levels: Infinity }, MOST_PRINTED_ROWS);
    if (!whole)
      throw new Error(t('There are more than {n} rows. Show one branch, and expand that.', { n: MOST_PRINTED_ROWS }));
    model.expandTo(TOP, MOST_PRINTED_ROWS);
    for (const row of whole) if (row.open) model.expandTo(row.id, MOST_PRINTED_ROWS);
    await ask({});
  }

  function collapseAll() {
    // A lone root stays open: one card is no overview.
    const level = rows.filter(({ parent }) => !parent).length === 1 ? 1 : 0;
    rows.filter((row) => row.open && row.depth === level).forEach(model.collapse);
    draw();
    if (rows[0]) presenter.bringIn(rows[0]);
  }

  /** @param {string | null} key */
  function inspect(key) {
    if (key === inspected) return;
    inspected = key;
    const address = addressOf(key);
    fill(
      panel,
      address?.kind === source.kind && inspector(address, () => (select(undefined), presenter.element.focus())),
    );
  }

  const publish = paced(SELECT_PAUSE_MS, () => {
    if (!panel.isConnected) return;
    const row = selected();
    linked = row?.entry?.node.key ?? null;
    inspect(linked);
    if (row) presenter.bringIn(row);
    go(hrefWith({ select: linked }), 'replace');
  });

  /** @param {Row | undefined} row */
  function select(row) {
    selection = row?.key ?? null;
    presenter.draw(rows, row);
    if (row) presenter.bringIn(row);
    publish();
  }

  interact(presenter, { rows: () => rows, selected, select, toggle, expand: model.expand });
  watch(presenter.element, () => ask({ reload: true }));

  return {
    title: form === 'chart' ? t('Chart') : t('Outline'),
    shows: 'difference',
    element: h(
      'div',
      'tree-view',
      toolbar(
        form,
        source,
        { expandAll: () => attempt(expandAll), collapseAll },
        form === 'chart' && pictureButton(source, model, selected),
      ),
      legend(),
      paperTree(form, source, model),
      h('div', 'stage', h('div', 'canvas', presenter.element, presenter.tools, state), panel),
    ),
    update() {
      const key = param('select');
      if (key === linked && shownAt) return;
      selection = linked = key;
      inspect(key);
      const address = addressOf(key);
      ask({ reveal: address?.kind === source.kind ? address.id : undefined });
    },
  };
}
