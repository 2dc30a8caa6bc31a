import { argumentsOf } from "./help.js";

/**
 * What a caller of the release's commands can no longer rely on.
 * @param {Record<string, string>} released the help of each command
 * @param {Record<string, string>} current
 */
export function flagBreaks(released, current) {
  return Object.entries(released).flatMap(([command, page]) => {
    if (!(command in current)) return [`${command} is gone`];
    const breaks = argumentBreaks(argumentsOf(page), argumentsOf(current[command]));
    if (needsCommand(current[command]) && !needsCommand(page)) breaks.push("now needs a subcommand");
    return breaks.map((text) => `${command}: ${text}`);
  });
}

/**
 * @param {import("./help.js").Argument[]} released
 * @param {import("./help.js").Argument[]} current
 */
function argumentBreaks(released, current) {
  const breaks = [];
  for (const { name, facts } of released) {
    const kept = current.find((argument) => argument.name === name);
    if (!kept) {
      breaks.push(`${name} is gone`);
      continue;
    }
    const lost = facts.filter((fact) => !kept.facts.includes(fact));
    breaks.push(...lost.map((fact) => `it is no longer true that ${name} ${fact}`));
  }
  for (const { name } of current.filter(({ required }) => required)) {
    const wasRequired = released.some((argument) => argument.name === name && argument.required);
    if (!wasRequired) breaks.push(`${name} is now required`);
  }
  return breaks;
}

/** @param {string} page */
function needsCommand(page) {
  return /^Usage: .*<COMMAND>/m.test(page);
}
