import { startServer } from "../../../../tests/support/server.mjs";

/**
 * A server whose revision 1 holds a small company. Further people are `p00`, "Person 00", and so on, in Sales.
 * @param {{ people?: number, args?: string[] }} [options]
 */
export async function startCompany({ people = 0, args } = {}) {
  const server = await startServer({ args });
  /** @param {object[]} changes */
  const apply = (...changes) =>
    server.graphql("mutation ($changes: [Change!]!) { apply(changes: $changes) { revision } }", { changes });
  await apply(
    { createUnit: { id: "acme", name: "Acme" } },
    { createUnit: { id: "labs", name: "Labs", parent: "acme" } },
    { createUnit: { id: "sales", name: "Sales", parent: "acme" } },
    { createUnit: { id: "optics", name: "Optics", parent: "labs" } },
    { createPerson: { id: "ada", name: "Ada", unit: "optics" } },
    { createPerson: { id: "bo", name: "Bo", unit: "sales" } },
    { createGroup: { id: "makers", name: "Makers" } },
    { addToGroup: { group: "makers", entries: [{ unit: "labs" }] } },
    ...Array.from({ length: people }, (_, index) => {
      const number = String(index).padStart(2, "0");
      return { createPerson: { id: `p${number}`, name: `Person ${number}`, unit: "sales" } };
    }),
  );
  /** @type {(id: string, name: string) => Promise<unknown>} */
  const rename = (id, name) => apply({ updatePerson: { id, name } });
  return { ...server, apply, rename };
}
