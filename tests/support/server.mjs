// Starts the real binary for the JavaScript tests. Needs nothing but Node.
import { execFile, spawn } from "node:child_process";
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";

/** The binary of the working tree. */
export const currentBinary =
  process.env.ORGLINE_BIN ?? fileURLToPath(new URL("../../target/debug/orgline", import.meta.url));

/**
 * Runs `orgline serve` on a free loopback port, on an empty store unless `args` has `--demo` or names a store.
 * @param {{ args?: string[], env?: Record<string, string>, binary?: string }} [options]
 */
export async function startServer({ args = [], env = {}, binary = currentBinary } = {}) {
  const folder = await mkdtemp(join(tmpdir(), "orgline-test-"));
  const data = join(folder, "data");
  const token = `operator-${randomUUID()}`;
  const environment = { ...process.env, ORGLINE_ADMIN_TOKEN: token, ...env };
  const hasStore = ["--demo", "--data", "--postgres"].some((flag) => args.includes(flag));
  const serve = ["serve", ...(hasStore ? [] : ["--data", data]), ...args];
  let running = await launch(binary, [...serve, "--listen", "127.0.0.1:0"], environment);
  const { url } = running;

  /**
   * The data of an operation. Throws on any error.
   * @param {string} query
   * @param {Record<string, unknown>} [variables]
   * @param {string} [bearer]
   */
  async function graphql(query, variables = {}, bearer = token) {
    const response = await fetch(`${url}/graphql`, {
      method: "POST",
      // A pooled connection would not survive a restart.
      headers: { authorization: `Bearer ${bearer}`, "content-type": "application/json", connection: "close" },
      body: JSON.stringify({ query, variables }),
    });
    const answer = /** @type {{ data: any, errors?: { message: string }[] }} */ (await response.json());
    if (answer.errors) throw Object.assign(new Error(answer.errors[0]?.message), { errors: answer.errors });
    return answer.data;
  }

  return {
    url,
    /** The operator's token. */
    token,
    /** A scratch folder, removed by `stop`. */
    folder,
    /** The store's folder. */
    data,
    graphql,
    /** What the running process has written to standard error. */
    log: () => running.log(),
    /**
     * @param {string[]} scopes
     * @param {Date} [expiresAt]
     * @returns {Promise<{ id: string, secret: string }>}
     */
    async createToken(scopes, expiresAt) {
      const mutation = "mutation ($input: CreateTokenInput!) { createToken(input: $input) { id secret } }";
      return (await graphql(mutation, { input: { name: randomUUID(), scopes, expiresAt } })).createToken;
    },
    /**
     * Runs another command of the binary.
     * @param {string[]} command
     */
    run: (command) => promisify(execFile)(binary, command, { env: environment }),
    /**
     * Ends the process, then starts one on the same port and store.
     * @param {{ signal?: NodeJS.Signals, whileDown?: () => Promise<unknown> }} [options]
     */
    async restart({ signal = "SIGTERM", whileDown } = {}) {
      await running.end(signal);
      await whileDown?.();
      running = await launch(binary, [...serve, "--listen", new URL(url).host], environment);
    },
    async stop() {
      await running.end("SIGTERM");
      await rm(folder, { recursive: true, force: true });
    },
  };
}

/**
 * @param {string} binary
 * @param {string[]} args
 * @param {NodeJS.ProcessEnv} env
 */
async function launch(binary, args, env) {
  const child = spawn(binary, args, { env, stdio: ["ignore", "pipe", "pipe"] });
  const kill = () => child.kill("SIGKILL");
  process.once("exit", kill);
  const closed = once(child, "close").finally(() => process.off("exit", kill));
  let log = "";
  child.stderr.on("data", (chunk) => (log += chunk));
  /** @type {string} */
  const url = await new Promise((resolve, reject) => {
    createInterface({ input: child.stdout }).on("line", (line) => {
      const address = /listening on (\S+)/.exec(line)?.[1];
      if (address) resolve(address);
    });
    closed.then(([code]) => reject(new Error(`${binary} ended with ${code} before it listened:\n${log}`)), reject);
  });
  return {
    url,
    log: () => log,
    /** @param {NodeJS.Signals} signal */
    async end(signal) {
      child.kill(signal);
      await closed;
    },
  };
}

/**
 * Repeats an assertion until it holds, and throws its last failure when it never does.
 * @template T
 * @param {() => T | Promise<T>} check
 * @returns {Promise<T>}
 */
export async function eventually(check, patience = 20_000) {
  const deadline = Date.now() + patience;
  for (;;) {
    try {
      return await check();
    } catch (failure) {
      if (Date.now() > deadline) throw failure;
      await sleep(20);
    }
  }
}
