import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { startApp } from "./support/app.js";
import { libraries } from "./support/libraries.js";

const ADA = `{ person(id: "ada") { id name } }`;

for (const [name, library] of Object.entries(libraries)) {
  describe(name, () => {
    it("never shows an answer that an invalidation overtook", async (t) => {
      const app = await startApp(t, library);
      app.overtakeNextAnswer(() => app.server.rename("ada", "Ada Amari"));
      assert.equal((await app.query(ADA)).person.name, "Ada Amari");
      assert.equal(app.network.requests.length, 2);
    });

    it("keeps an answer that an unrelated invalidation overtook", async (t) => {
      const app = await startApp(t, library);
      app.overtakeNextAnswer(() => app.server.rename("bo", "Bo Brandt"));
      await app.query(ADA);
      await app.query(ADA);
      assert.equal(app.network.requests.length, 1);
    });

    it("shows something while every answer is overtaken, and the truth once writes end", async (t) => {
      const app = await startApp(t, library);
      const query = app.watch(ADA);
      const { promise: ended, resolve: end } = withResolvers();
      app.network.beforeArrival = async () => {
        if (query.shown.length > 0) return end();
        await app.server.rename("ada", `Ada ${app.network.requests.length}`);
        await app.caughtUp();
      };
      await ended;
      await query.isFresh();
    });

    it("does not keep a mutation's result that a later commit overtook", async (t) => {
      const app = await startApp(t, library);
      const query = app.watch(ADA);
      await query.isFresh();
      app.overtakeNextAnswer(async () => {
        await app.server.rename("ada", "Later");
        await query.isFresh();
      });
      await app.mutate(`mutation { updatePerson(input: { id: "ada", name: "Earlier" }) { person { id name } } }`);
      assert.equal((await app.query(ADA)).person.name, "Later");
      await query.isFresh();
    });

    it("drops what it read between two commits that cancel out", async (t) => {
      const app = await startApp(t, library);
      const both = `{ ada: person(id: "ada") { id name } cy: person(id: "cy") { id name } }`;
      await app.feedRoute.outage(async () => {
        await app.server.apply(
          { updatePerson: { id: "ada", name: "Brief" } },
          { createPerson: { id: "cy", name: "Cy" } },
        );
        assert.equal((await app.query(both)).ada.name, "Brief");
        await app.server.apply({ updatePerson: { id: "ada", name: "Ada" } }, { removePerson: { id: "cy" } });
      });
      await app.caughtUp();
      assert.equal((await app.query(ADA)).person.name, "Ada");
      assert.deepEqual(await app.query(both), { ada: { id: "ada", name: "Ada" }, cy: null });
    });
  });
}

function withResolvers() {
  /** @type {(value?: unknown) => void} */
  let resolve = () => undefined;
  const promise = new Promise((settle) => (resolve = settle));
  return { promise, resolve };
}
