import { createClient, type Client } from "graphql-ws";
import { backoff, codesOf, errorOf } from "./failures.js";
import { entityTypes } from "./schema.js";

/** Fields whose answers changed. */
export interface Stale {
  /** `Query` for the root fields. */
  readonly typename: string;
  /** Null for `Query`, or for every object of the type. */
  readonly id: string | null;
  /** Empty for the whole object. */
  readonly fields: readonly string[];
  /**
   * When set, the fields are stale only for calls that use one of these arguments: a path such as `filter.text` that
   * is given and not null, or a path with its value, such as `sort:NAME`.
   */
  readonly only?: readonly string[] | null | undefined;
}

/** A place in the log. */
export interface Position {
  readonly revision: number;
  readonly hash: string;
}

/** What a cache must drop to be right at this position. */
export interface Invalidation extends Position {
  readonly stale: readonly Stale[];
}

/** Only while `live` is a cache known to be fresh. */
export type Status = "connecting" | "live" | "offline" | "stopped";

/** How to reach the invalidations. */
export interface FeedOptions {
  /** The server's `/graphql` address, as http(s) or ws(s). In a browser it may be relative. */
  url: string;
  /** A function is asked before each connection, so it can renew an expired token. */
  token: string | (() => string | Promise<string>);
  /** The tenant that the operator's token acts in. */
  tenant?: string;
  /** A WebSocket class, where there is no global one, as on Node 20. */
  webSocketImpl?: unknown;
  /** Milliseconds between pings, and how long the server has to answer one. 10,000 by default. */
  heartbeat?: number;
  /** Told of each change of status, and why the feed is offline. */
  onStatus?: (status: Status, cause?: Error) => void;
}

/** The headers that say who asks, and in which tenant. A socket sends them as its first message. */
export async function credentials({ token, tenant }: FeedOptions): Promise<Record<string, string>> {
  return {
    Authorization: `Bearer ${typeof token === "function" ? await token() : token}`,
    ...(tenant === undefined ? {} : { "Orgline-Tenant": tenant }),
  };
}

const HEAD = "query OrglineHead { revision hash }";

function subscription(staleFields: string): string {
  return `subscription OrglineInvalidations($after: Revision, $hash: String) {
    invalidations(after: $after, hash: $hash) { revision hash stale { ${staleFields} } }
  }`;
}

const EVERYTHING: readonly Stale[] = ["Query", ...entityTypes].map((typename) => ({ typename, id: null, fields: [] }));

/** The refusals that say nothing about the position that was asked for. */
const PASSING = ["UNAVAILABLE", "UNAUTHENTICATED", "FORBIDDEN", "LIMIT"];

/**
 * Follows a server's invalidations until stopped, resuming after any break.
 * The first one stales everything, as does any that follows a gap in the log.
 */
export class InvalidationFeed {
  readonly #options: FeedOptions;
  readonly #url: string;
  readonly #listener: (invalidation: Invalidation) => void;
  readonly #waiters = new Set<() => void>();
  #status: Status = "connecting";
  #position: Position | undefined;
  #failures = 0;
  #hangUp: () => void = () => undefined;

  constructor(options: FeedOptions, listener: (invalidation: Invalidation) => void) {
    this.#options = options;
    this.#url = socketUrl(options.url);
    this.#listener = listener;
    this.#connect();
  }

  get status(): Status {
    return this.#status;
  }

  /** How far the listener has been told. */
  get position(): Position | undefined {
    return this.#position;
  }

  /** True once the listener has been told of that revision; false if the feed is offline or stopped first. */
  reached(revision: number): Promise<boolean> {
    return new Promise((resolve) => {
      const check = (): void => {
        const there = this.#position !== undefined && this.#position.revision >= revision;
        if (!there && (this.#status === "connecting" || this.#status === "live")) return;
        this.#waiters.delete(check);
        resolve(there);
      };
      this.#waiters.add(check);
      check();
    });
  }

  /** Closes the connection for good. */
  stop(): void {
    this.#hangUp();
    this.#setStatus("stopped");
  }

  #connect(): void {
    const { webSocketImpl, heartbeat = 10_000 } = this.#options;
    let open = true;
    let deadline: ReturnType<typeof setTimeout> | undefined;
    const fail = (cause: unknown): void => {
      if (open) this.#reconnect(cause);
    };
    const expectAnswer = (): void => {
      clearTimeout(deadline);
      deadline = setTimeout(fail, heartbeat, new Error(`${this.#url} did not answer within ${heartbeat} ms`));
    };
    const client = createClient({
      url: this.#url,
      webSocketImpl,
      lazy: false,
      keepAlive: heartbeat,
      // The library's own retries would subscribe again from the first position.
      retryAttempts: 0,
      onNonLazyError: fail,
      connectionParams: () => credentials(this.#options),
      on: {
        ping: (received) => {
          if (!received) expectAnswer();
        },
        message: () => clearTimeout(deadline),
      },
    });
    expectAnswer();
    this.#hangUp = () => {
      open = false;
      clearTimeout(deadline);
      client.terminate();
      Promise.resolve(client.dispose()).catch(() => undefined);
    };
    this.#follow(client, () => open).then(() => fail(new Error("the server ended the invalidations")), fail);
  }

  async #follow(client: Client, isOpen: () => boolean): Promise<void> {
    for await (const head of answers<Position>(client, HEAD)) {
      if (!isOpen()) return;
      const { revision, hash } = this.#position ?? this.#announce({ ...head, stale: EVERYTHING });
      if (revision >= head.revision) this.#goLive();
      for await (const message of invalidations(client, { after: revision, hash })) {
        if (!isOpen()) return;
        if (this.#announce(message.invalidations).revision >= head.revision) this.#goLive();
      }
    }
  }

  #announce(invalidation: Invalidation): Position {
    const position = { revision: invalidation.revision, hash: invalidation.hash };
    this.#listener(invalidation);
    this.#position = position;
    this.#wake();
    return position;
  }

  #goLive(): void {
    this.#failures = 0;
    this.#setStatus("live");
  }

  #reconnect(cause: unknown): void {
    this.#hangUp();
    const codes = codesOf(cause instanceof AggregateError ? cause.errors : cause);
    if (codes.some((code) => code !== undefined && !PASSING.includes(code))) this.#position = undefined;
    const timer = setTimeout(() => this.#connect(), backoff(this.#failures++));
    this.#hangUp = () => clearTimeout(timer);
    this.#setStatus("offline", errorOf(cause));
  }

  #setStatus(status: Status, cause?: Error): void {
    if (this.#status === "stopped" || (status === this.#status && cause === undefined)) return;
    this.#status = status;
    this.#wake();
    this.#options.onStatus?.(status, cause);
  }

  #wake(): void {
    for (const check of this.#waiters) check();
  }
}

async function* invalidations(
  client: Client,
  variables: Record<string, unknown>,
): AsyncGenerator<{ invalidations: Invalidation }> {
  try {
    yield* answers(client, subscription("typename id fields only"), variables);
  } catch (failure) {
    // A 0.1 server has no `Stale.only`. Its entries stale every call of a field.
    if (!/Unknown field "only/.test(errorOf(failure).message)) throw failure;
    yield* answers(client, subscription("typename id fields"), variables);
  }
}

/** The data of each result. Throws the errors of the first that has some. */
async function* answers<Data>(
  client: Client,
  query: string,
  variables?: Record<string, unknown>,
): AsyncGenerator<Data> {
  for await (const { data, errors } of client.iterate<Data>({ query, variables })) {
    if (errors?.length || !data) throw new AggregateError(errors ?? [], errors?.[0]?.message);
    yield data;
  }
}

function socketUrl(address: string): string {
  const url = new URL(address, typeof location === "undefined" ? undefined : location.href);
  url.protocol = url.protocol.replace("http", "ws");
  return url.href;
}
