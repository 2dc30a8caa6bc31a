// A throw-away PostgreSQL on loopback.
import { once } from "node:events";
import { existsSync, readdirSync } from "node:fs";
import { chown, mkdtemp, rm } from "node:fs/promises";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { output } from "../support/programs.js";

/** Debian keeps the server's programs off the path. */
const DEBIAN = "/usr/lib/postgresql";
const debianFolders = existsSync(DEBIAN) ? readdirSync(DEBIAN).map((version) => join(DEBIAN, version, "bin")) : [];
const folders = [...debianFolders.reverse(), ...(process.env.PATH?.split(":") ?? [])];
const programs = folders.find((folder) => existsSync(join(folder, "initdb")));

export const hasPostgres = programs !== undefined;

/**
 * The URL of an empty database, which goes when the test ends.
 * @param {import("node:test").TestContext} t
 */
export async function startPostgres(t) {
  const folder = await mkdtemp(join(tmpdir(), "orgline-postgres-"));
  const owner = await serverUser();
  if (owner) await chown(folder, owner.uid, owner.gid);
  /** @type {(name: string, ...args: string[]) => Promise<string>} */
  const run = (name, ...args) => output(join(programs ?? "", name), ["-D", "data", ...args], { cwd: folder, ...owner });

  await run("initdb", "-U", "orgline", "-A", "trust", "-E", "UTF8", "--no-locale", "--no-sync");
  const port = await freePort();
  const settings = `-p ${port} -h 127.0.0.1 -k '' -c fsync=off -c shared_buffers=16MB`;
  await run("pg_ctl", "-l", "log", "-w", "-t", "120", "-o", settings, "start");
  t.after(async () => {
    await run("pg_ctl", "-w", "-m", "immediate", "stop");
    await rm(folder, { recursive: true, force: true });
  });
  return `postgres://orgline@127.0.0.1:${port}/postgres`;
}

/** PostgreSQL refuses to run as root. */
async function serverUser() {
  if (process.getuid?.() !== 0) return undefined;
  const uid = await output("id", ["-u", "postgres"]);
  const gid = await output("id", ["-g", "postgres"]);
  return { uid: Number(uid), gid: Number(gid) };
}

async function freePort() {
  const listener = createServer().listen(0, "127.0.0.1");
  await once(listener, "listening");
  const { port } = /** @type {import("node:net").AddressInfo} */ (listener.address());
  await once(listener.close(), "close");
  return port;
}
