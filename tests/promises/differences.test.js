import assert from "node:assert/strict";
import { it } from "node:test";
import { differences } from "./support/differences.js";

const released = { status: 200, body: { ids: ["a", "b"], time: "noon", parent: null } };
const withBody = (changes) => ({ ...released, body: { ...released.body, ...changes } });

it("an answer may gain keys, and vary where it is said to", () => {
  assert.deepEqual(differences(released, withBody({ extra: 1, time: "dusk" }), ["time"]), []);
});

for (const [change, current, place] of [
  ["another status", { ...released, status: 404 }, "/status"],
  ["a lost key", withBody({ parent: undefined }), "/body/parent"],
  ["an object for null", withBody({ parent: {} }), "/body/parent"],
  ["a longer list", withBody({ ids: ["a", "b", "c"] }), "/body/ids"],
  ["another item", withBody({ ids: ["a", "c"] }), "/body/ids/1"],
  ["another type where values vary", withBody({ time: 12 }), "/body/time"],
]) {
  it(`the comparison of answers objects to ${change}`, () => {
    const places = differences(released, current, ["time"]).map((line) => line.split(":")[0]);
    assert.deepEqual(places, [place]);
  });
}
