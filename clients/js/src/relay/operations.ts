import type { Environment, OperationDescriptor, RequestParameters } from "relay-runtime";
import type { Answer } from "../answers/answer.js";
import { Footprint } from "../answers/footprint.js";
import type { Request } from "../answers/selection.js";
import { mayPass } from "../failures.js";
import type { Stale } from "../feed.js";
import type { Watched } from "../library.js";
import { connectionsOf, endOf, type Connection, type Span } from "../lists/connection.js";
import { continues, isPage, withRoom } from "../lists/span.js";
import { entry, keyOf } from "../maps.js";

/** One fetch of a query. */
export interface Fetching {
  end(answer: Answer, errors: readonly unknown[] | undefined): void;
  fail(): void;
}

/** A query that is retained, or being fetched. */
class Operation {
  retainers = 0;
  fetches = 0;
  /** Whether it lacks an answer that is known to be fresh, and fetching one may help. */
  isDue = true;
  /** Its own last answer, and then the further pages of its lists. */
  answers: Answer[] = [];
  refetch: () => void = () => undefined;

  /** The parts that it holds of a list, in the order in which they came. */
  partsOf({ list }: Connection): Connection[] {
    return this.answers.flatMap(connectionsOf).filter((it) => it.list === list && it.rows !== undefined);
  }
}

/** The queries that a Relay environment retains, with what they were answered. */
export class Operations {
  readonly #operations = new Map<string, Operation>();

  follow(environment: Environment): void {
    const retain = environment.retain.bind(environment);
    environment.retain = (descriptor) => {
      const retained = retain(descriptor);
      if (descriptor.request.node.params.operationKind !== "query") return retained;
      const release = this.#retain(environment, descriptor);
      return {
        dispose() {
          release();
          retained.dispose();
        },
      };
    };
  }

  begin(parameters: RequestParameters, request: Request): Fetching {
    const key = keyOfOperation(parameters, request.variables);
    const operation = entry(this.#operations, key, () => new Operation());
    operation.fetches++;
    if (operation.answers.length === 0) operation.answers = [request];
    const finish = (isDue: boolean): void => {
      operation.fetches--;
      operation.isDue = isDue;
      this.#forgetIfUnused(key, operation);
    };
    return {
      fail: () => finish(true),
      end: (answer, errors) => {
        if (answer.data) operation.answers = [answer];
        this.#addPage(answer, operation);
        finish(Boolean(errors?.length) && mayPass(errors));
      },
    };
  }

  watched(): Watched[] {
    const retained = [...this.#operations.values()].filter(({ retainers }) => retainers > 0);
    return retained.map(({ answers, fetches, isDue, refetch }) => {
      return { answers, isFetching: fetches > 0, failed: isDue, refetch };
    });
  }

  /** Relay's records stay as they are, and on screen, until a refetch overwrites them. */
  evict(stale: readonly Stale[]): void {
    for (const operation of this.#operations.values()) {
      operation.isDue ||= operation.answers.some((answer) => stale.some(Footprint.of(answer).isHitBy));
    }
  }

  spanOf(connection: Connection): Span | undefined {
    const { asked } = connection;
    let longest: Span | undefined;
    for (const operation of this.#operations.values()) {
      const parts = operation.partsOf(connection);
      const [first, last] = [parts[0], parts.at(-1)];
      if (!first || !last || keyOf(first.asked) !== keyOf(asked)) continue;
      const length = parts.reduce((sum, { rows = 0 }) => sum + rows, 0);
      const span = withRoom({ ...asked, length }, asked.length, endOf(last, asked.backward));
      if (span.length > (longest ?? asked).length) longest = span;
    }
    return longest;
  }

  /** Relay's connection handler adds a page to the list that it continues, and ignores any other. */
  #addPage(answer: Answer, own: Operation): void {
    const pages = connectionsOf(answer).filter(({ asked }) => isPage(asked));
    for (const operation of this.#operations.values()) {
      const isContinued = pages.some((page) => operation.partsOf(page).some((part) => continues(page.asked, part)));
      if (operation !== own && isContinued) operation.answers = [...operation.answers, answer];
    }
  }

  #retain(environment: Environment, descriptor: OperationDescriptor): () => void {
    const key = keyOfOperation(descriptor.request.node.params, descriptor.request.variables);
    const operation = entry(this.#operations, key, () => new Operation());
    operation.retainers++;
    operation.refetch = () => {
      // A failure is retried, and the store keeps what it has meanwhile.
      environment.execute({ operation: descriptor }).subscribe({ error: () => undefined });
    };
    // What Relay finds in the store may be of any age. Its own fetch, if it makes one, has begun by then.
    queueMicrotask(() => {
      if (operation.retainers > 0 && operation.isDue && operation.fetches === 0) operation.refetch();
    });
    let isReleased = false;
    return () => {
      if (!isReleased) operation.retainers--;
      isReleased = true;
      this.#forgetIfUnused(key, operation);
    };
  }

  #forgetIfUnused(key: string, operation: Operation): void {
    const isUnused = operation.retainers === 0 && operation.fetches === 0;
    if (isUnused && this.#operations.get(key) === operation) this.#operations.delete(key);
  }
}

function keyOfOperation({ text }: RequestParameters, variables: unknown): string {
  return `${text}${keyOf(variables)}`;
}
