// The paths by which a program can name the items of some crates, from rustdoc's JSON.
import { readdir, readFile } from "node:fs/promises";
import { join } from "node:path";

/**
 * @typedef {{ root: number, index: Record<number, any>, paths: Record<number, any> }} Crate
 * @typedef {{ crate: Crate, item: any }} Definition
 */

/**
 * @param {string} folder
 * @returns {Promise<Crate[]>}
 */
export async function readCrates(folder) {
  const files = (await readdir(folder)).filter((name) => name.endsWith(".json"));
  const texts = await Promise.all(files.map((name) => readFile(join(folder, name), "utf8")));
  return texts.map((text) => JSON.parse(text));
}

/**
 * What tells an item from all others, in whichever crate it is mentioned. It may name private modules.
 * @param {Crate} crate
 * @param {number} id
 */
export function identityOf(crate, id) {
  const summary = crate.paths[id];
  return summary && `${summary.kind} ${summary.path.join("::")}`;
}

/**
 * The items that the crates define, by identity.
 * @param {Crate[]} crates
 */
export function definitionsOf(crates) {
  /** @type {Map<string, Definition>} */
  const definitions = new Map();
  for (const crate of crates) {
    for (const item of Object.values(crate.index)) {
      const identity = identityOf(crate, item.id);
      if (identity && item.crate_id === 0) definitions.set(identity, { crate, item });
    }
  }
  return definitions;
}

/**
 * Every public path, shortest first, with the identity of what it names.
 * @param {Crate[]} crates
 * @param {Map<string, Definition>} definitions
 */
export function exportsOf(crates, definitions) {
  /** @type {{ path: string, identity: string }[]} */
  const found = [];

  /** @type {(definition: Definition | undefined, path: string, within: unknown[]) => void} */
  function addContents(definition, path, within) {
    // Modules may re-export each other in a loop.
    if (!definition || within.includes(definition.item)) return;
    const { crate, item } = definition;
    const inside = [...within, item];
    for (const id of item.inner.module?.items ?? item.inner.enum?.variants ?? []) {
      const { name, inner } = crate.index[id];
      if (inner.module?.is_stripped) continue;
      const targetId = inner.use?.id ?? id;
      const identity = identityOf(crate, targetId) ?? `item ${inner.use?.source}`;
      // A private module has no identity, though a glob may re-export what it holds.
      const target = crate.index[targetId] ? { crate, item: crate.index[targetId] } : definitions.get(identity);
      if (inner.use?.is_glob) {
        addContents(target, path, inside);
      } else {
        const innerPath = `${path}::${inner.use?.name ?? name}`;
        found.push({ path: innerPath, identity });
        addContents(target, innerPath, inside);
      }
    }
  }

  for (const crate of crates) {
    const item = crate.index[crate.root];
    addContents({ crate, item }, item.name, []);
  }
  return found.sort((a, b) => a.path.length - b.path.length || a.path.localeCompare(b.path));
}
