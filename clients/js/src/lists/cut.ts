// Turns the answer to a stretched query back into the shape of the query itself.
import { isObject, type ConnectionSite, type Data } from "../answers/answer.js";
import { CURSORS, FLAGS, partKey } from "./stretch.js";

interface Flags {
  readonly hasPreviousPage: boolean;
  readonly hasNextPage: boolean;
}

/** The items that a stretched connection gave, in the order of the list. */
export class Run {
  readonly cursors: readonly string[];
  readonly #site: ConnectionSite;
  readonly #backward: boolean;
  readonly #parts: Data[] = [];

  /** Takes the further parts out of the site's parent. */
  constructor(site: ConnectionSite, backward: boolean) {
    this.#site = site;
    this.#backward = backward;
    for (let part = 0; isObject(site.parent[partKey(site.field.key, part)]); part++) {
      const key = partKey(site.field.key, part);
      this.#parts.push(site.parent[key] as Data);
      if (part > 0) delete site.parent[key];
    }
    if (backward) this.#parts.reverse();
    this.cursors = (this.#joined(CURSORS) as { cursor: string }[]).map(({ cursor }) => cursor);
  }

  /** What the server says of the items from `from` up to `to`. */
  pageInfo(from: number, to: number): Flags & { startCursor: string | null; endCursor: string | null } {
    const cursors = this.cursors.slice(from, to);
    const [first, last] = [this.#parts[0], this.#parts.at(-1)].map((part) => part?.[FLAGS] as Flags | undefined);
    return {
      startCursor: cursors[0] ?? null,
      endCursor: cursors.at(-1) ?? null,
      hasPreviousPage: from > 0 || first?.hasPreviousPage === true,
      hasNextPage: to < this.cursors.length || last?.hasNextPage === true,
    };
  }

  /** The connection that holds `length` items, once some are skipped at the end that the run was taken from. */
  cut(skipped: number, length: number): Data {
    const to = this.#backward ? this.cursors.length - skipped : skipped + length;
    const from = Math.max(0, to - length);
    const { field, value } = this.#site;
    const connection = { ...value };
    delete connection[CURSORS];
    delete connection[FLAGS];
    const info: Data = { ...this.pageInfo(from, to) };
    for (const { key, name, below } of field.below?.fields() ?? []) {
      if (name === "nodes" || name === "edges") connection[key] = this.#joined(key).slice(from, to);
      if (name !== "pageInfo") continue;
      const selected = below?.fields().filter((it) => it.name in info) ?? [];
      connection[key] = {
        ...(value[key] as Data),
        ...Object.fromEntries(selected.map((it) => [it.key, info[it.name]])),
      };
    }
    return connection;
  }

  #joined(key: string): unknown[] {
    return this.#parts.flatMap((part) => (part[key] ?? []) as unknown[]);
  }
}
