// Compares the public API of two sets of crates. No private module's name takes part.
import { definitionsOf, exportsOf, readCrates } from "./exports.js";
import { implFacts, itemFacts } from "./facts.js";
import { Printer } from "./printer.js";

/**
 * The facts of the release's API that no longer hold.
 * @param {string} released a folder of rustdoc's JSON
 * @param {string} current another
 */
export async function rustBreaks(released, current) {
  const before = await readApi(released);
  const after = await readApi(current, before.names);
  const lost = [...before.facts].filter((fact) => !after.facts.has(fact));
  return lost.sort();
}

/**
 * @param {string} folder
 * @param {Set<string>} [preferredNames] those that the release goes by, so that a new path renames nothing
 */
export async function readApi(folder, preferredNames = new Set()) {
  const crates = await readCrates(folder);
  const definitions = definitionsOf(crates);
  const exports = exportsOf(crates, definitions);
  const names = chooseNames(crates, exports, preferredNames);
  /** @type {Set<string>} */
  const facts = new Set();

  for (const { path, identity } of exports) {
    const [kind, origin] = identity.split(" ");
    const definition = definitions.get(identity);
    const name = definition ? nameAt(path, kind, names.get(identity)) : origin;
    facts.add(`${path} is the ${kind} ${name}`);
    if (!definition) continue;
    const printer = new Printer({ definitions, names }, definition.crate);
    for (const fact of itemFacts(printer, name, definition.item)) facts.add(fact);
  }
  for (const crate of crates) {
    const printer = new Printer({ definitions, names }, crate);
    const blocks = Object.values(crate.index).filter((item) => item.inner.impl);
    for (const fact of blocks.flatMap((item) => [...implFacts(printer, item.inner.impl)])) facts.add(fact);
  }
  return { facts, names: new Set(names.values()) };
}

/**
 * Two paths to one type must stay one type. Of anything else, only what each path gives matters.
 * @param {string} path
 * @param {string} kind
 * @param {string} [chosenName]
 */
function nameAt(path, kind, chosenName = path) {
  return ["struct", "enum", "trait"].includes(kind) ? chosenName : path;
}

/**
 * One name for each item of these crates, by its identity.
 * @param {import("./exports.js").Crate[]} crates
 * @param {{ path: string, identity: string }[]} exports
 * @param {Set<string>} preferred
 */
function chooseNames(crates, exports, preferred) {
  const own = crates.map((crate) => crate.index[crate.root].name);
  const ownExports = exports.filter(({ identity }) => own.includes(identity.split(/ |::/)[1]));
  /** @type {Map<string, string>} */
  const names = new Map();
  for (const { path, identity } of [...ownExports.filter(({ path }) => preferred.has(path)), ...ownExports]) {
    if (!names.has(identity)) names.set(identity, path);
  }
  // A signature can hold a type that no public path leads to.
  for (const { kind, path } of crates.flatMap((crate) => Object.values(crate.paths))) {
    const identity = `${kind} ${path.join("::")}`;
    if (own.includes(path[0]) && !names.has(identity)) names.set(identity, `${path[0]}::_::${path.at(-1)}`);
  }
  return names;
}
