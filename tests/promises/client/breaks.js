// Compares two built packages: their entry points, what each exports, and what they ask to be installed.
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { declarationBreaks } from "./declarations.js";

/**
 * @param {string} released the folder of a package
 * @param {string} current
 */
export async function clientBreaks(released, current) {
  const before = await readManifest(released);
  const after = await readManifest(current);
  const breaks = peerBreaks(before, after);
  if (before.name !== after.name) breaks.push(`the package is no longer named ${before.name}`);

  const declarations = [];
  for (const [entry, files] of Object.entries(before.exports)) {
    const kept = after.exports[entry];
    const lostConditions = Object.keys(files).filter((condition) => !kept?.[condition]);
    breaks.push(...lostConditions.map((condition) => `${entry} has no file for "${condition}"`));
    if (lostConditions.length > 0) continue;
    const lostValues = await missingValues(join(released, files.default), join(current, kept.default));
    breaks.push(...lostValues.map((name) => `${entry} does not export ${name} at run time`));
    declarations.push({ entry, released: join(released, files.types), current: join(current, kept.types) });
  }
  return [...breaks, ...declarationBreaks(declarations)];
}

/**
 * @typedef {object} Manifest
 * @property {string} name
 * @property {Record<string, Record<string, string>>} exports
 * @property {Record<string, string>} [peerDependencies]
 * @property {Record<string, { optional?: boolean }>} [peerDependenciesMeta]
 */

/**
 * @param {string} folder
 * @returns {Promise<Manifest>}
 */
async function readManifest(folder) {
  return JSON.parse(await readFile(join(folder, "package.json"), "utf8"));
}

/**
 * A range may gain alternatives. Any other change to it might refuse what a program has installed.
 * @param {Manifest} released
 * @param {Manifest} current
 */
function peerBreaks(released, current) {
  const breaks = [];
  for (const [name, range] of Object.entries(current.peerDependencies ?? {})) {
    const releasedRanges = released.peerDependencies?.[name]?.split(" || ") ?? [];
    const lost = releasedRanges.filter((part) => !range.split(" || ").includes(part));
    breaks.push(...lost.map((part) => `${name} ${part} is no longer accepted`));
    if (requires(current, name) && !requires(released, name)) breaks.push(`${name} must now be installed`);
  }
  return breaks;
}

/**
 * @param {Manifest} manifest
 * @param {string} peer
 */
function requires(manifest, peer) {
  return Boolean(manifest.peerDependencies?.[peer]) && !manifest.peerDependenciesMeta?.[peer]?.optional;
}

/**
 * @param {string} released a module's file
 * @param {string} current
 */
async function missingValues(released, current) {
  const before = await import(pathToFileURL(released).href);
  const after = await import(pathToFileURL(current).href);
  return Object.keys(before).filter((name) => typeof before[name] !== typeof after[name]);
}
