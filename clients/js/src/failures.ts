/** The code of each GraphQL error in a list; none for anything else. */
export function codesOf(errors: unknown): (string | undefined)[] {
  if (!Array.isArray(errors)) return [];
  return (errors as { extensions?: { code?: string } }[]).map((error) => error.extensions?.code);
}

/** Why a connection ended, as an Error. graphql-ws also fails with socket events and with lists of GraphQL errors. */
export function errorOf(cause: unknown): Error {
  if (cause instanceof Error) return cause;
  const first: unknown = Array.isArray(cause) ? cause[0] : cause;
  const { code, reason, message } = (first ?? {}) as { code?: number; reason?: string; message?: string };
  const closed = code === undefined ? "the connection failed" : `the connection closed with ${code} ${reason ?? ""}`;
  return new Error(message ?? closed.trim(), { cause });
}

/** A refused token may have been renewed by the next try. */
const PASSING = ["UNAVAILABLE", "LIMIT", "UNAUTHENTICATED"];

/** Whether a failed query may succeed unchanged. A failure without GraphQL errors is the network's. */
export function mayPass(graphQLErrors: unknown): boolean {
  const codes = codesOf(graphQLErrors);
  return codes.length === 0 || codes.some((code) => PASSING.includes(code ?? ""));
}

/** Milliseconds to wait after that many failures in a row. The jitter spreads out clients that lost one server. */
export function backoff(failures: number): number {
  return Math.min(200 * 2 ** failures, 10_000) * (0.5 + Math.random() / 2);
}
