import assert from "node:assert/strict";
import { it } from "node:test";
import { currentBinary } from "../support/server.mjs";
import { flagBreaks } from "./flags/breaks.js";
import { helpPages } from "./flags/help.js";
import { release } from "./support/release.js";

const released = await helpPages(release.binary);
// The first release waits 5 seconds, whatever its help says.
released["orgline serve"] = released["orgline serve"].replace("Revision [default: 2s]", "Revision [default: 5s]");

it("the command line keeps all that the release's has", async () => {
  assert.deepEqual(flagBreaks(released, await helpPages(currentBinary)), []);
});

function breaksAfter(command, from, to) {
  const changed = released[command].replaceAll(from, to);
  assert.notEqual(changed, released[command]);
  return flagBreaks(released, { ...released, [command]: changed }).join("\n");
}

it("the flag check accepts new flags, values and wording", () => {
  assert.equal(breaksAfter("orgline serve", "Limits:\n", "Limits:\n      --added <N>  New [default: 1]\n"), "");
  assert.equal(breaksAfter("orgline serve", "text, json]", "text, logfmt, json]"), "");
  assert.equal(breaksAfter("orgline serve", "<ADDR>        The address", "<HOST>\n          Where"), "");
  assert.equal(breaksAfter("orgline import", "<FILE>", "<PATH>"), "");
});

it("the flag check objects to a lost subcommand", () => {
  const current = { ...released };
  delete current["orgline token revoke"];
  assert.deepEqual(flagBreaks(released, current), ["orgline token revoke is gone"]);
});

for (const [change, command, from, to, objection] of [
  ["a renamed flag", "serve", "--max-body", "--body-limit", /--max-body is gone/],
  ["a lost short flag", "export", "-o, --output", "    --output", /--output is also -o/],
  ["a renamed variable", "serve", "ORGLINE_LISTEN", "ORGLINE_ADDRESS", /variable ORGLINE_LISTEN/],
  ["another default", "serve", "[default: 4096]", "[default: 1024]", /--write-queue defaults to 4096/],
  ["a lost value", "token create", "audit, admin", "admin", /--scope may be audit/],
  ["a lost value in a placeholder", "export", "json|csv|xlsx", "json|xlsx", /--format may be csv/],
  ["a lost value of an argument", "completions", "elvish, ", "", /argument 1 may be elvish/],
  ["a switch that takes a value", "serve", "--dialects ", "--dialects <NAMES>", /--dialects takes no value/],
  ["a required flag", "verify", "[OPTIONS]", "[OPTIONS] --hash <HASH>", /--hash is now required/],
  ["a required argument", "restore", "Arguments:\n", "Arguments:\n  <TENANT>  Whose\n", /argument 2 is now required/],
  ["a required subcommand", "verify", "[OPTIONS]", "[OPTIONS] <COMMAND>", /needs a subcommand/],
]) {
  it(`the flag check objects to ${change}`, () => {
    assert.match(breaksAfter(`orgline ${command}`, from, to), objection);
  });
}
