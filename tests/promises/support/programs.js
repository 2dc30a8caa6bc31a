import { execFile } from "node:child_process";
import { promisify } from "node:util";

/**
 * What a program prints. Throws when it fails.
 * @param {string} program
 * @param {string[]} args
 * @param {{ cwd?: string, env?: NodeJS.ProcessEnv, uid?: number, gid?: number }} [options]
 */
export async function output(program, args, options = {}) {
  const { stdout } = await promisify(execFile)(program, args, { ...options, maxBuffer: Infinity });
  return stdout;
}
