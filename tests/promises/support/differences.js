/**
 * Where an answer departs from the release's. An object may gain keys, since that breaks no program.
 * @param {any} released
 * @param {any} current
 * @param {string[]} [varying] keys of which only the type must stay, such as times and prose
 * @returns {string[]}
 */
export function differences(released, current, varying = []) {
  /** @type {(before: any, after: any, path: string, key: string) => string[]} */
  function compare(before, after, path, key) {
    const changed = () => [`${path}: ${JSON.stringify(before)} became ${JSON.stringify(after)}`];
    const type = typeOf(before);
    if (type !== typeOf(after)) return changed();
    if (type !== "array" && type !== "object") {
      return before === after || varying.includes(key) ? [] : changed();
    }
    if (type === "array" && before.length !== after.length) return changed();
    return Object.keys(before).flatMap((inner) => {
      // The items of a list go by the list's key.
      const innerKey = type === "array" ? key : inner;
      return compare(before[inner], after[inner], `${path}/${inner}`, innerKey);
    });
  }
  return compare(released, current, "", "");
}

/** @param {unknown} value */
function typeOf(value) {
  if (value === null) return "null";
  return Array.isArray(value) ? "array" : typeof value;
}
