// Which branches are open, and the rows that this makes. Only the children of open branches are ever loaded.

import { isComparing } from '../api/directory.js';
import { moment, momentKey } from '../time/moment.js';
import { readChanged, readChanges } from './comparison.js';
import { idsAbove, readChildren, readNodes, TOP } from './load.js';
import { isLive, rowsOf } from './rows.js';
import { readTops, UNMANAGED } from './unmanaged.js';

/** @import { Page } from '../api/types.js' */
/** @import { Change } from './comparison.js' */
/** @import { Row } from './rows.js' */
/** @import { Entry, Source } from './sources.js' */

const FIRST_CHILDREN = 100;
/** A first look opens the largest branches while the rows stay under this many. */
const FIRST_LOOK_ROWS = 19;
const MOST_CHANGES_REVEALED = 40;

/** For each tree, how many children of each open branch are wanted. It outlives a view. @type {Map<string, Map<string, number>>} */
const remembered = new Map();

/** @param {Source} source @param {string | null} root shows only the branch with this id */
export function treeModel(source, root) {
  const name = JSON.stringify([source.kind, root]);
  const open = remembered.get(name) ?? new Map([[TOP, FIRST_CHILDREN]]);
  remembered.set(name, open);
  return modelOf(source, root, { open, comparedAt: '', untouched: open.size === 1 });
}

/**
 * @typedef {object} Model
 * @property {() => Row[]} rows
 * @property {(id: string) => unknown} expand
 * @property {(id: string, count: number) => unknown} expandTo opens a branch with that many children
 * @property {(row: Row) => void} collapse
 * @property {(id: string) => unknown} showMore
 * @property {() => Promise<void>} fetchMissing
 * @property {() => Promise<void>} reload
 * @property {(id: string) => Promise<void>} reveal
 * @property {() => Model} copy has the same branches open, and nothing loaded yet
 */

/**
 * @param {Source} source @param {string | null} root
 * @param {{ open: Map<string, number>, comparedAt: string, untouched: boolean }} state
 * @returns {Model}
 */
function modelOf(source, root, { open, comparedAt, untouched }) {
  /** @type {Map<string, Page<Entry>>} */
  let pages = new Map();
  /** @type {Map<string, Change>} */
  let changes = new Map();
  /** @type {Map<string, Entry[]>} */
  let gone = new Map();

  const rows = () => rowsOf({ open, pages, changes, gone });

  /** @param {string} id */
  const expand = (id) => open.set(id, open.get(id) ?? FIRST_CHILDREN);

  /** @param {string} id @param {number} count */
  const expandTo = (id, count) => open.set(id, count);

  /** @param {string} id */
  const showMore = (id) => open.set(id, (open.get(id) ?? FIRST_CHILDREN) * 3);

  /** @param {Row} row */
  function collapse(row) {
    for (const pending = [row]; pending.length;) {
      const { id, children } = /** @type {Row} */ (pending.pop());
      open.delete(id);
      pages.delete(id);
      pending.push(...children.filter((child) => child.open));
    }
  }

  /** @param {string} id */
  const unloaded = (id) =>
    Math.min(open.get(id) ?? 0, pages.get(id)?.totalCount ?? Infinity) > (pages.get(id)?.nodes.length ?? 0);

  /** @param {string[]} ids @param {boolean} [whole] they are all that is open */
  async function fetchBranches(ids, whole) {
    const listed = root === null ? ids : ids.filter((id) => id !== TOP);
    const fetched = await readChildren(
      source,
      listed.map((id) => [id, open.get(id) ?? FIRST_CHILDREN]),
    );
    if (root !== null && ids.includes(TOP)) {
      const nodes = (await readNodes(source, [root], source.fields)).filter(Boolean).map(source.entry);
      fetched.set(TOP, { nodes, totalCount: nodes.length });
    }
    if (isComparing()) {
      const entries = [...fetched.values()].flatMap((page) => page.nodes).filter(({ node }) => node.id !== UNMANAGED);
      const found = await readChanges(source, entries, moment.from);
      changes = whole ? found : new Map([...changes, ...found]);
    }
    pages = new Map([...pages, ...fetched].filter(([id]) => open.has(id)));
  }

  const fetchMissing = () => fetchBranches([...open.keys()].filter(unloaded));

  async function compare() {
    if (!isComparing()) return void ([changes, gone, comparedAt] = [new Map(), new Map(), '']);
    const key = momentKey();
    const changed = await readChanged(source);
    gone = changed.gone;
    if (root !== null) gone.delete(TOP);
    if (comparedAt !== key) changed.paths.slice(0, MOST_CHANGES_REVEALED).flat().forEach(expand);
    comparedAt = key;
  }

  async function openFirstLook() {
    const roots = rows();
    if (!roots.length) return;
    untouched = false;
    for (let depth = 0; depth < 2; depth++) {
      const shown = rows();
      let count = shown.length;
      const candidates = shown.flatMap(({ entry, ...row }) =>
        row.depth === depth && entry?.childCount ? [entry] : [],
      );
      /** @param {Entry} entry */
      const weight = ({ node, headcount }) => (node.id === UNMANAGED ? 0 : headcount);
      for (const { node, childCount } of candidates.sort((a, b) => weight(b) - weight(a))) {
        const isAlone = shown.every((row) => row.id === node.id || !isLive(row));
        if (count + childCount > FIRST_LOOK_ROWS && !isAlone) continue;
        count += childCount;
        expand(node.id);
      }
      await fetchMissing();
    }
  }

  /** Reads every open branch again. */
  async function reload() {
    await compare();
    await fetchBranches([...open.keys()], true);
    if (untouched) await openFirstLook();
  }

  /** Opens the way to a node, however far down its parent's list it stands. @param {string} id */
  async function reveal(id) {
    if (id === UNMANAGED) return;
    const [node] = await readNodes(source, [id], source.above);
    const above = idsAbove(node);
    if (!node || (root !== null && !above.includes(root))) return;
    if (source.kind === 'person' && !above.length && !(await readTops()).has(id)) above.push(UNMANAGED);
    above.forEach(expand);
    const path = new Set([id, ...above]);
    for (let short = [TOP, ...above]; short.length; short.forEach(showMore)) {
      await fetchMissing();
      short = short.filter((parent) => {
        const { nodes = [], totalCount = 0 } = pages.get(parent) ?? {};
        return (
          nodes.length < totalCount &&
          nodes.length >= (open.get(parent) ?? Infinity) &&
          !nodes.some((entry) => path.has(entry.node.id))
        );
      });
    }
  }

  const copy = () => modelOf(source, root, { open: new Map(open), comparedAt, untouched });

  return { rows, expand, expandTo, collapse, showMore, fetchMissing, reload, reveal, copy };
}
