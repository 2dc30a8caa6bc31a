// Reads the command line's interface from its help.
import { output } from "../support/programs.js";

/**
 * @typedef {object} Argument
 * @property {string} name `--flag`, or `argument 1` for a positional one
 * @property {boolean} required
 * @property {string[]} facts what a caller may rely on
 */

/**
 * The help of every command, by the words that call it.
 * @param {string} binary
 * @param {string[]} [command]
 * @returns {Promise<Record<string, string>>}
 */
export async function helpPages(binary, command = []) {
  const page = await output(binary, [...command, "--help"]);
  const pages = { [["orgline", ...command].join(" ")]: page };
  const list = /^Commands:\n((?: {2}.*\n)+)/m.exec(page)?.[1] ?? "";
  for (const [, name] of list.matchAll(/^ {2}(\S+)/gm)) {
    if (name !== "help") Object.assign(pages, await helpPages(binary, [...command, name]));
  }
  return pages;
}

/**
 * @param {string} page
 * @returns {Argument[]}
 */
export function argumentsOf(page) {
  const usage = /^Usage: (.*)/m.exec(page)?.[1].split(" ") ?? [];
  const withoutExamples = page.split(/^Examples?:/m)[0];
  // An entry runs to the next, since a long description goes on over several lines.
  const entries = withoutExamples.split(/^(?= {2}[<[-]| {6}--|\S)/m);
  const positionals = entries.filter((entry) => /^ {2}[<[]/.test(entry));
  const flags = entries.filter((entry) => /^ +-/.test(entry));
  return [...positionals.map(positional), ...flags.map((entry) => flag(entry, usage))];
}

/**
 * @param {string} entry
 * @param {number} index
 */
function positional(entry, index) {
  const [spelling] = entry.trim().split(/\s/);
  const facts = [...valueFacts(spelling), ...noteFacts(entry)];
  return { name: `argument ${index + 1}`, required: spelling.startsWith("<"), facts };
}

/**
 * @param {string} entry
 * @param {string[]} usage the words of the usage line, which names only the required flags
 */
function flag(entry, usage) {
  const [spelling] = entry.trim().split(/\s{2}|\n/);
  const [, short, name, value] = /^(?:(-\w), )?(--?[\w-]+)(.*)/.exec(spelling) ?? [];
  const facts = [value.trim() ? "takes a value" : "takes no value", ...valueFacts(value), ...noteFacts(entry)];
  if (short) facts.push(`is also ${short}`);
  return { name, required: usage.includes(name), facts };
}

/**
 * A placeholder's name is not part of the interface, unless it lists the values.
 * @param {string} placeholder
 */
function valueFacts(placeholder) {
  const choices = /<([a-z]+(?:\|[a-z]+)+)>/.exec(placeholder)?.[1].split("|") ?? [];
  const facts = choices.map((choice) => `may be ${choice}`);
  if (placeholder.endsWith("...")) facts.push("takes several values");
  return facts;
}

/** @param {string} entry */
function noteFacts(entry) {
  const text = entry.replace(/\s+/g, " ");
  const note = (/** @type {string} */ label) => new RegExp(`\\[${label}: ([^\\]]*)\\]`).exec(text)?.[1];
  const listed = [...entry.matchAll(/^ +- ([\w-]+)/gm)].map(([, value]) => value);
  const choices = note("possible values")?.split(", ") ?? listed;
  const facts = choices.map((choice) => `may be ${choice}`);
  if (note("default")) facts.push(`defaults to ${note("default")}`);
  if (note("env")) facts.push(`is also the variable ${note("env")}`);
  return facts;
}
