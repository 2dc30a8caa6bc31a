// Where the release is. The first import builds it, unless that has been done.
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const script = fileURLToPath(new URL("../build-release", import.meta.url));
const folder = execFileSync(script, { encoding: "utf8", stdio: ["ignore", "pipe", "inherit"] }).trim();

export const release = {
  binary: join(folder, "orgline"),
  source: join(folder, "source"),
  api: join(folder, "api"),
};
