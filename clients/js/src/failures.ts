/** The code of each GraphQL error in a list; none for anything else. */
export function codesOf(errors: unknown): (string | undefined)[] {
  if (!Array.isArray(errors)) return [];
  return (errors as { extensions?: { code?: string } }[]).map((error) => error.extensions?.code);
}

/** Whether a failed query may succeed unchanged. A failure without GraphQL errors is the network's. */
export function mayPass(graphQLErrors: unknown): boolean {
  const codes = codesOf(graphQLErrors);
  return codes.length === 0 || codes.some((code) => code === "UNAVAILABLE" || code === "LIMIT");
}

/** Milliseconds to wait after that many failures in a row. The jitter spreads out clients that lost one server. */
export function backoff(failures: number): number {
  return Math.min(200 * 2 ** failures, 10_000) * (0.5 + Math.random() / 2);
}
