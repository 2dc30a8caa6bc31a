import type { Stale } from "../feed.js";

/** Every token of `Stale.only` that a call with these arguments uses. */
export function tokensOf(args: Record<string, unknown>): Set<string> {
  const tokens = new Set<string>();
  const pending = Object.entries(args);
  for (const [path, value] of pending) {
    if (value === undefined || value === null) continue;
    tokens.add(path);
    if (Array.isArray(value)) {
      for (const item of value) pending.push([path, item]);
    } else if (typeof value === "object") {
      for (const [name, member] of Object.entries(value)) pending.push([`${path}.${name}`, member]);
    } else {
      tokens.add(`${path}:${value as string | number | boolean}`);
    }
  }
  return tokens;
}

/** Whether an entry stales a call of that field of its object. Without tokens the call's arguments are unknown. */
export function stalesCall({ fields, only }: Stale, field: string, tokens: ReadonlySet<string> | undefined): boolean {
  if (fields.length > 0 && !fields.includes(field)) return false;
  return !only || !tokens || only.some((token) => tokens.has(token));
}
