// Requests for the libraries that bring no transport of their own.
import { print } from "graphql";
import { credentials, type FeedOptions } from "./feed.js";
import type { Send } from "./library.js";

/** How to reach the server. Queries and mutations use the feed's address, token and tenant. */
export interface HttpOptions extends FeedOptions {
  /** Used in the place of the global `fetch`, as to add headers. */
  fetch?: typeof fetch;
}

export interface ServerError {
  readonly message: string;
  readonly path?: readonly (string | number)[];
  readonly extensions?: { readonly code?: string } & Record<string, unknown>;
}

export interface HttpResult {
  readonly data?: unknown;
  readonly errors?: readonly ServerError[];
  readonly extensions?: Record<string, unknown>;
}

/** Throws for an answer that is not GraphQL's, such as a proxy's. */
export function httpSender(options: HttpOptions, signal?: AbortSignal): Send<HttpResult> {
  const { url, fetch: post = fetch } = options;
  return async ({ query, variables }, added) => {
    const headers = { ...(await credentials(options)), "Content-Type": "application/json", ...added };
    const body = JSON.stringify({ query: print(query), variables });
    const response = await post(url.replace(/^ws(s?):/, "http$1:"), { method: "POST", headers, body, signal });
    const result = (await response.json().catch(() => undefined)) as HttpResult | null | undefined;
    if (!result?.data && !result?.errors) throw new Error(`${url} answered ${response.status} with no GraphQL result`);
    return result;
  };
}
