import assert from "node:assert/strict";
import { it } from "node:test";
import { eventually } from "../../../tests/support/server.mjs";
import { startApp } from "./support/app.js";
import { startIssuer } from "./support/issuer.js";
import { libraries } from "./support/libraries.js";

for (const [name, library] of Object.entries(libraries)) {
  it(`${name} follows the person of someone who signed in before it existed`, async (t) => {
    const issuer = await startIssuer(t);
    const app = await startApp(t, library, { args: issuer.args, token: issuer.tokenFor("cy") });
    const { shown } = app.watch("{ viewer { person { id name } } }");
    /** @param {object | null} person */
    const shows = (person) => eventually(() => assert.deepEqual(shown.at(-1), { viewer: { person } }));
    await shows(null);
    await app.server.apply({ createPerson: { id: "1", name: "Cy", login: "cy" } });
    await shows({ id: "1", name: "Cy" });
    await app.server.apply({ removePerson: { id: "1" } });
    await shows(null);
    await app.server.apply({ createPerson: { id: "2", name: "Cy again", login: "cy" } });
    await shows({ id: "2", name: "Cy again" });
  });
}
