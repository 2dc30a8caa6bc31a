import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { setTimeout } from "node:timers/promises";
import { startApp } from "./support/app.js";
import { libraries } from "./support/libraries.js";

const CREATE = `mutation { createPlan(input: { id: "p", name: "Move", changes: [
  { updatePerson: { id: "ada", location: "Oslo" } }
] }) { id } }`;
const PLANNED = `{ plan(id: "p") { id directory { person(id: "ada") { id name location } } } }`;
const PRESENT = `{ person(id: "ada") { id location } }`;

for (const [name, library] of Object.entries(libraries)) {
  describe(name, () => {
    it("keeps a plan apart from the present, and has it follow a commit", async (t) => {
      const app = await startApp(t, library);
      await app.server.graphql(CREATE);
      const [present, heading] = [app.watch(PRESENT), app.watch(`{ plan(id: "p") { id name } }`)];
      await Promise.all([present.isFresh(), heading.isFresh()]);
      assert.equal((await app.query(PLANNED)).plan.directory.person.location, "Oslo");
      assert.equal((await app.query(PRESENT)).person.location, null);

      await app.server.rename("ada", "Countess");
      await app.caughtUp();
      await heading.isFresh();
      assert.equal((await app.query(PLANNED)).plan.directory.person.name, "Countess");
    });

    it("shows its own changes of plans, which are no commits", async (t) => {
      const app = await startApp(t, library);
      const plans = app.watch("{ plans { id name } }");
      await plans.isFresh();
      await app.mutate(CREATE);
      await plans.isFresh();
      assert.equal(plans.shown.at(-1).plans.length, 1);
    });

    it("drops a link that has reached its end", async (t) => {
      const app = await startApp(t, library);
      const access = app.watch(`{ person(id: "ada") { id can(namespace: "wiki", resource: "pages") } }`);
      const until = new Date(Date.now() + 2000).toISOString();
      await app.server.apply({ grant: { to: { person: "ada" }, namespace: "wiki", resource: "pages", until } });
      await access.isFresh();
      while ((await app.server.graphql("{ upcoming { at } }")).upcoming.length > 0) await setTimeout(50);
      await access.isFresh();
      assert.equal(access.shown.at(-1).person.can, false);
    });
  });
}
