// Graphcache leaves out of a result each `__typename` that the query did not select, and the keeper needs them all.
import { makeOperation, type Operation } from "@urql/core";
import type { DocumentNode } from "graphql";
import { isObject, type Data } from "../answers/answer.js";
import { Scope, type Request, type Selection } from "../answers/selection.js";
import { withTypenames } from "../answers/syntax.js";

const typedDocuments = new WeakMap<DocumentNode, DocumentNode>();

/** The same operation, selecting every `__typename`. */
export function typed(operation: Operation): Operation {
  const query = typedDocuments.get(operation.query) ?? withTypenames(operation.query);
  typedDocuments.set(operation.query, query).set(query, query);
  return makeOperation(operation.kind, { ...operation, query }, operation.context);
}

/** Takes the added `__typename`s out of one request's results. What is unchanged stays the same object, for React. */
export class Untyper {
  readonly #root: Selection;
  readonly #copies = new WeakMap<object, unknown>();

  constructor(request: Request) {
    this.#root = new Scope(request).root();
  }

  strip(value: unknown, selection = this.#root): unknown {
    if (!isObject(value)) return value;
    if (!this.#copies.has(value)) this.#copies.set(value, this.#copy(value, selection));
    return this.#copies.get(value);
  }

  #copy(value: Data, selection: Selection): unknown {
    if (Array.isArray(value)) return value.map((item) => this.strip(item, selection));
    const fields = selection.fields(value.__typename as string | undefined).filter(({ key }) => key in value);
    return Object.fromEntries(
      fields.map(({ key, below }) => [key, below ? this.strip(value[key], below) : value[key]]),
    );
  }
}
