import type { InfiniteData } from "@tanstack/query-core";
import { Kind } from "graphql";
import type { Answer } from "../answers/answer.js";
import { Scope, type Field, type Request } from "../answers/selection.js";
import { askedBy, connectionsOf, endOf, type End, type Span } from "../lists/connection.js";
import { cutRuns } from "../lists/plan.js";
import { withRoom } from "../lists/span.js";
import { stretch } from "../lists/stretch.js";

/** Where a page begins. Null for the start of the list, and for no further page. */
export type Cursor = string | null;

export type Pages = InfiniteData<unknown, Cursor>;

/** How an infinite query pages through its list. */
export class Paging {
  readonly start: Cursor;
  readonly #request: Request;
  readonly #path: string;
  readonly #variable: string;
  readonly #firstPage: Span;
  readonly #answers = new WeakMap<object, Answer>();

  constructor(request: Request) {
    const [field, variable] = pagedField(request);
    this.#request = request;
    this.#path = field.path;
    this.#variable = variable;
    this.#firstPage = askedBy(field);
    this.start = this.#firstPage.cursor ?? null;
  }

  pageAt(cursor: Cursor): Request {
    return { ...this.#request, variables: { ...this.#request.variables, [this.#variable]: cursor } };
  }

  cursorAfter(page: unknown): Cursor {
    const { cursor, hasMore } = this.#endOf(page);
    return hasMore ? (cursor ?? null) : null;
  }

  /** A page as an answer. The cursor is left out, as no invalidation depends on it. */
  answerOf(page: unknown): Answer {
    const answer = this.#answers.get(page as object) ?? { ...this.#request, data: page };
    this.#answers.set(page as object, answer);
    return answer;
  }

  /** One request for the loaded pages and some more, and how to cut its data into pages. */
  refresh(loaded: Pages | undefined, more: number): { request: Request; split: (data: unknown) => Pages } {
    const { length: size } = this.#firstPage;
    const wanted = { ...this.#firstPage, length: size * Math.max(1, (loaded?.pages.length ?? 0) + more) };
    const span = loaded ? withRoom(wanted, size, this.#endOf(loaded.pages.at(-1))) : wanted;
    const spans = new Map([[this.#path, span]]);
    const split = (data: unknown): Pages => {
      const pages: unknown[] = [];
      const pageParams: Cursor[] = [];
      let cursor = this.start;
      do {
        const from = pages.length * size;
        const page = cutRuns({ ...this.#request, data }, spans, (run) => run.cut(from, size));
        pages.push(page);
        pageParams.push(cursor);
        cursor = this.cursorAfter(page);
      } while (cursor !== null && pages.length * size < span.length);
      return { pages, pageParams };
    };
    return { request: stretch(this.#request, spans), split };
  }

  /** The list is missing if what holds it is null. */
  #endOf(page: unknown): End {
    const list = connectionsOf(this.answerOf(page)).find(({ path }) => path === this.#path);
    return list ? endOf(list, this.#firstPage.backward) : { cursor: undefined, hasMore: false };
  }
}

/** The field that is paged, and the variable that holds its cursor. */
function pagedField(request: Request): [Field, string] {
  const fields = [...new Scope(request).root().fields()];
  for (const field of fields) {
    const { backward } = askedBy(field);
    const cursor = field.nodes[0].arguments?.find(({ name }) => name.value === (backward ? "before" : "after"));
    if (cursor?.value.kind === Kind.VARIABLE) {
      checkPageable(field, backward ? ["hasPreviousPage", "startCursor"] : ["hasNextPage", "endCursor"]);
      return [field, cursor.value.name.value];
    }
    fields.push(...(field.below?.fields() ?? []));
  }
  throw new TypeError("an infinite query needs a list with `after: $variable`, or with `last` and `before: $variable`");
}

function checkPageable({ name, args, below }: Field, needed: readonly string[]): void {
  if (args.offset) throw new TypeError(`an infinite query pages by cursor, so \`${name}\` can have no \`offset\``);
  const pageInfo = below?.fields().find((it) => it.name === "pageInfo");
  const selected = pageInfo?.below?.fields().map((it) => it.name) ?? [];
  if (needed.every((it) => selected.includes(it))) return;
  throw new TypeError(`an infinite query must select \`pageInfo { ${needed.join(" ")} }\` of \`${name}\``);
}
