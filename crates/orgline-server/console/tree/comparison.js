// What a tree needs in order to colour the difference between two points.

import { readDifference } from '../api/directory.js';
import { t } from '../app/i18n.js';
import { nameOf } from '../ui/nodes.js';
import { idsAbove, readNodes, TOP } from './load.js';

/** @import { MARKS } from '../time/diff.js' */
/** @import { Entry, Source } from './sources.js' */
/** @typedef {{ mark?: keyof typeof MARKS, note?: string, growth?: number }} Change */

/** Enough to draw. The page of changes lists them all. */
const MOST_LISTED = 500;

/**
 * The nodes that are gone, by the id of their old parent, and the ancestors of each node that changed.
 * @param {Source} source
 */
export async function readChanged(source) {
  const { type, above, fields } = source;
  const path = `... on ${type} { id ${above} }`;
  const diff = await readDifference(`
    added(first: ${MOST_LISTED}) { nodes { ${path} } }
    moved(first: ${MOST_LISTED}) { node { ${path} } }
    removed(first: ${MOST_LISTED}) { nodes { ${path} ... on ${type} { ${fields} } } }`);
  /** @param {any[]} nodes */
  const ours = (nodes) => nodes.filter((node) => node.above);
  const removed = ours(diff.removed.nodes);
  /** @type {Map<string, Entry[]>} */
  const gone = new Map();
  for (const entry of removed.map(source.entry)) {
    const parent = entry.parent?.id ?? TOP;
    if (entry.parent || source.kind === 'unit') gone.set(parent, [...(gone.get(parent) ?? []), entry]);
  }
  const moved = diff.moved.map((/** @type {{ node: object }} */ { node }) => node);
  const whole = [...removed, ...ours(diff.added.nodes)];
  // The top of a branch that came or went speaks for all of it.
  const ids = new Set(whole.map(({ id }) => id));
  const tops = whole.map(idsAbove).filter((ancestors) => !ancestors.some((id) => ids.has(id)));
  return { gone, paths: [...ours(moved).map(idsAbove), ...tops] };
}

/** @param {Entry} now @param {Entry | null} then @returns {Change} */
function changeBetween(now, then) {
  if (!then) return { mark: 'added' };
  const growth = now.headcount - then.headcount;
  if (then.parent?.id !== now.parent?.id) {
    return {
      mark: 'moved',
      growth,
      note: t('from {name}', { name: then.parent ? nameOf(then.parent) : t('the top level') }),
    };
  }
  if (then.node.name !== now.node.name)
    return { mark: 'updated', growth, note: t('was {name}', { name: then.node.name }) };
  return then.caption === now.caption ? { growth } : { mark: 'updated', growth };
}

/** How each entry differs from what it was, by id. @param {Source} source @param {Entry[]} entries @param {import('../time/moment.js').Point | null} from */
export async function readChanges(source, entries, from) {
  const before = await readNodes(
    source,
    entries.map(({ node }) => node.id),
    source.fields,
    from,
  );
  return new Map(
    entries.map((entry, index) => [entry.node.id, changeBetween(entry, before[index] && source.entry(before[index]))]),
  );
}
