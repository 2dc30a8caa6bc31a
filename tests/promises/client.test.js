import assert from "node:assert/strict";
import { it } from "node:test";
import { clientBreaks } from "./client/breaks.js";
import { buildClient } from "./client/build.js";
import { root, scratchFolder } from "./support/files.js";
import { release } from "./support/release.js";

it("the JavaScript client keeps the release's exports and types", async (t) => {
  const released = await scratchFolder(t);
  const current = await scratchFolder(t);
  await buildClient(release.source, released);
  await buildClient(root, current);
  assert.deepEqual(await clientBreaks(released, current), []);
});

const SAMPLE = {
  "package.json": `{
    "name": "sample", "type": "module", "peerDependencies": { "graphql": "^16.0.0" },
    "exports": { ".": { "types": "./index.d.ts", "default": "./index.js" } }
  }`,
  "index.js": "export class Feed {}",
  "index.d.ts": `
    export type Status = "live" | "offline";
    export interface Options { url: string; token?: string; onStatus?: (status: Status) => void }
    export declare class Feed {
      #private;
      constructor(options: Options);
      readonly revision: number;
      reach(revision: number | string): Promise<void>;
    }
  `,
};

async function breaksAfter(t, ...edits) {
  const edit = (text) => edits.reduce((edited, [from, to]) => edited.replace(from, to), text);
  const changed = Object.fromEntries(Object.entries(SAMPLE).map(([name, text]) => [name, edit(text)]));
  assert.notDeepEqual(changed, SAMPLE);
  const breaks = await clientBreaks(await scratchFolder(t, SAMPLE), await scratchFolder(t, changed));
  return breaks.join("\n");
}

it("the client check accepts additions", async (t) => {
  const breaks = await breaksAfter(
    t,
    ["url: string", "url: string; retries?: number"],
    ["#private;", "#private; private hidden; stop(): void;"],
    ["number | string", "number | string | bigint, patience?: number"],
    ["^16.0.0", "^16.0.0 || ^17.0.0"],
  );
  assert.equal(breaks, "");
});

for (const [change, from, to, objection] of [
  ["a lost entry point", '".":', '"./feed":', /\. has no file for "default"/],
  ["an export that is only declared", "export class", "class", /does not export Feed at run time/],
  ["a narrower peer dependency", "^16.0.0", "^16.9.0", /graphql \^16.0.0 is no longer accepted/],
  ["a new peer dependency", '"graphql":', '"ws": "^8", "graphql":', /ws must now be installed/],
  ["a renamed type", /Status\b/g, "State", /Status is gone/],
  ["a lost optional property", "token?: string;", "", /Options.token is gone/],
  ["a required property", "token?", "token", /Options.token is now required/],
  ["a new member of a union", '"offline"', '"offline" | "paused"', /Status was/],
  ["a renamed method", "reach", "await", /reach is gone/],
  ["a narrower parameter", "number | string", "number", /reach\(revision\) was/],
  ["a required argument", "options: Options", "options: Options, name: string", /needs more arguments/],
  ["another result", "Promise<void>", "void", /reach\(\) was/],
  ["a value that may be missing", "revision: number;", "revision: number | undefined;", /\.revision was/],
]) {
  it(`the client check objects to ${change}`, async (t) => {
    assert.match(await breaksAfter(t, [from, to]), objection);
  });
}
