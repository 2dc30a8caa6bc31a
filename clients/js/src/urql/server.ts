import { makeOperation, type ExchangeIO, type Operation, type OperationResult } from "@urql/core";
import { filter, makeSubject, merge, pipe } from "wonka";
import type { Send } from "../library.js";

type Reply = (result: OperationResult) => void;

/** urql's own keys are 32-bit hashes. */
const FIRST_OWN_KEY = 2 ** 32;

/** The exchanges after this one, as something to send a request to. */
export class Server {
  readonly #operations = makeSubject<Operation>();
  #ownKeys = 0;

  /** Passes on the operations that are not sent from here, and returns their results. */
  connect(forward: ExchangeIO): ExchangeIO {
    return (passed) =>
      pipe(
        forward(merge([this.#operations.source, passed])),
        filter((result) => {
          const reply = result.operation.context.orglineReply as Reply | undefined;
          reply?.(result);
          return reply === undefined;
        }),
      );
  }

  /** Sends in an operation's name, so its teardown ends the request. */
  senderFor(operation: Operation): Send<OperationResult> {
    return ({ query, variables }, headers) =>
      new Promise((orglineReply) => {
        const context = { ...operation.context, fetchOptions: withHeaders(operation, headers), orglineReply };
        const request = { key: operation.key, query, variables: variables ?? undefined };
        this.#operations.next(makeOperation(operation.kind, request, context));
      });
  }

  /** Sends with an operation's context, but apart from it. */
  senderBeside(operation: Operation): Send<OperationResult & { errors: readonly unknown[] | undefined }> {
    return async (request, headers) => {
      const result = await this.senderFor({ ...operation, key: FIRST_OWN_KEY + this.#ownKeys++ })(request, headers);
      return { ...result, errors: result.error?.graphQLErrors };
    };
  }
}

function withHeaders({ context: { fetchOptions } }: Operation, added: Record<string, string>): RequestInit {
  const options = typeof fetchOptions === "function" ? fetchOptions() : fetchOptions;
  return { ...options, headers: { ...Object.fromEntries(new Headers(options?.headers)), ...added } };
}
