import { makeOperation, type Operation, type OperationResult } from "@urql/core";
import type { Answer } from "../answers/answer.js";
import { mayPass } from "../failures.js";
import { typed, Untyper } from "./typenames.js";

/** A query that the application is subscribed to. */
export class OnScreen {
  /** As the application sent it. */
  readonly #original: Operation;
  readonly #untyper: Untyper;
  /** As Graphcache last answered it. */
  operation: Operation;
  answer: Answer;
  error: OperationResult["error"];
  /** Whether Graphcache was asked for it, and has neither answered nor begun to fetch it. */
  isUnanswered = false;
  /** How many changes the cache had had when it was last fetched in spite of Graphcache. */
  forcedAt = -1;
  /** Whether its last answer was not shown, for want of earlier pages. */
  isReloading = false;

  constructor(operation: Operation) {
    this.#original = operation;
    this.#untyper = new Untyper(operation);
    this.operation = typed(operation);
    this.answer = { query: this.operation.query, variables: operation.variables };
  }

  get failed(): boolean {
    return this.error !== undefined && mayPass(this.error.graphQLErrors);
  }

  /** The answer that a result would give it. */
  answerWith(data: unknown): Answer {
    return data === this.answer.data ? this.answer : { ...this.answer, data };
  }

  /** Takes a result of Graphcache's, and returns what to show the application. */
  show(result: OperationResult<unknown>, pagesBefore: unknown): OperationResult {
    this.error = result.error;
    // A refresh or a further page that will be tried again leaves the screen as it is.
    const data = this.failed ? (result.data ?? this.answer.data ?? pagesBefore) : result.data;
    this.answer = this.answerWith(data);
    this.operation = makeOperation("query", this.operation, result.operation.context);
    const operation = makeOperation("query", this.#original, result.operation.context);
    return { ...result, operation, data: this.#untyper.strip(data) };
  }
}
