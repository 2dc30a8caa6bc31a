import { visitAnswer, type Data } from "../answers/answer.js";
import type { Request } from "../answers/selection.js";
import { entry } from "../maps.js";
import { askedBy, listAt, type Connection, type Span } from "./connection.js";
import { Run } from "./cut.js";
import { stretch } from "./stretch.js";

/** What the server sends for an operation. */
export interface Result {
  readonly data?: unknown;
  readonly extensions?: Record<string, unknown> | undefined;
}

/** The spans to fetch in the place of those that a query asks for. */
export class Plan {
  /** By path, then by list: below an array, one path holds a list for each item. */
  readonly #spans = new Map<string, Map<string, Span>>();

  get isEmpty(): boolean {
    return this.#spans.size === 0;
  }

  spanOf({ path, list }: Connection): Span | undefined {
    return this.#spans.get(path)?.get(list);
  }

  /** False if the plan held as much already. */
  add(path: string, list: string, span: Span): boolean {
    const lists = entry(this.#spans, path, () => new Map<string, Span>());
    if ((lists.get(list)?.length ?? -1) >= span.length) return false;
    lists.set(list, span);
    return true;
  }

  /** The result that the query would have if it asked for these spans. */
  async fetch<R extends Result>(request: Request, send: (request: Request) => Promise<R>): Promise<R> {
    if (this.isEmpty) return send(request);
    const longest = new Map<string, Span>();
    for (const [path, lists] of this.#spans) {
      longest.set(
        path,
        [...lists.values()].reduce((a, b) => (b.length > a.length ? b : a)),
      );
    }
    const spans = await anchored(request, longest, send);
    const result = await send(stretch(request, spans));
    const data = cutRuns({ ...request, data: result.data }, spans, (run, path, list, asked) => {
      const { length } = this.#spans.get(path)?.get(list) ?? asked;
      return run.cut(0, length);
    });
    return { ...result, data };
  }
}

/** The data of a stretched query, with each stretched connection replaced by what `choose` cuts from it. */
export function cutRuns(
  answer: Request & { data: unknown },
  spans: ReadonlyMap<string, Span>,
  choose: (run: Run, path: string, list: string, asked: Span) => Data,
): unknown {
  return visitAnswer(answer, {
    connection(site) {
      const span = spans.get(site.field.path);
      return span && choose(new Run(site, span.backward), site.field.path, listAt(site), askedBy(site.field));
    },
  });
}

/** Gives each span that grew at both ends the cursor at which its lead now begins, so that one call reads all of it. */
async function anchored(
  request: Request,
  spans: ReadonlyMap<string, Span>,
  send: (request: Request) => Promise<Result>,
): Promise<ReadonlyMap<string, Span>> {
  const leads = new Map<string, Span>();
  for (const [path, { backward, lead }] of spans) {
    if (lead) leads.set(path, { backward: !backward, cursor: lead.cursor, offset: 0, length: lead.length + 1 });
  }
  if (leads.size === 0) return spans;
  const { data } = await send(stretch(request, leads));
  const moved = new Map(spans);
  cutRuns({ ...request, data }, leads, (run, path) => {
    const { backward, length, lead } = spans.get(path) as Span;
    const reachesTheEdge = run.cursors.length <= (lead?.length ?? 0);
    const cursor = reachesTheEdge ? undefined : run.cursors.at(backward ? -1 : 0);
    moved.set(path, { backward, cursor, offset: 0, length });
    return run.cut(0, 0);
  });
  return moved;
}
