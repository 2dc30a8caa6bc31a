/** `Clerk 1` and so on in Sales, as the changes of one `apply`. @param {number} count @param {string} [superior] */
export const clerks = (count, superior) =>
  Array.from({ length: count }, (_, index) => ({
    createPerson: { id: `clerk${index + 1}`, name: `Clerk ${index + 1}`, unit: 'sales', superior },
  }));

/** `Shop 1` and so on under Sales. @param {number} count */
export const shops = (count) =>
  Array.from({ length: count }, (_, index) => ({ createUnit: { name: `Shop ${index + 1}`, parent: 'sales' } }));

/** @param {import('./harness.js').Server} server @param {string} name @param {object[]} changes @returns {Promise<string>} its id */
export async function draftPlan(server, name, changes) {
  const mutation = 'mutation ($input: CreatePlanInput!) { createPlan(input: $input) { id } }';
  return (await server.graphql(mutation, { input: { name, changes } })).createPlan.id;
}
