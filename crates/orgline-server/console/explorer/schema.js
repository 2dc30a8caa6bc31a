import { request } from '../api/client.js';

/** @typedef {{ kind: string, name: string | null, ofType?: TypeRef | null }} TypeRef */
/** @typedef {{ name: string, description: string | null, type?: TypeRef, args?: Member[], defaultValue?: string | null }} Member */
/** @typedef {{ name: string, kind: string, description: string | null, members: Member[], possibleTypes: { name: string }[] | null }} Type */
/** @typedef {{ types: Map<string, Type>, roots: Record<string, string | undefined> }} Schema */

const INTROSPECTION = `{
  __schema {
    queryType { name } mutationType { name } subscriptionType { name }
    types {
      name kind description possibleTypes { name }
      fields { name description type { ...Reference } args { ...Input } }
      inputFields { ...Input }
      enumValues { name description }
    }
  }
}
fragment Input on __InputValue { name description defaultValue type { ...Reference } }
fragment Reference on __Type { kind name ofType { kind name ofType { kind name ofType { kind name } } } }`;

/** @returns {Promise<Schema>} */
export async function loadSchema() {
  const { queryType, mutationType, subscriptionType, types } = (await request(INTROSPECTION)).__schema;
  /** @type {Type[]} */
  const all = types.map((/** @type {any} */ { fields, inputFields, enumValues, ...type }) => ({
    ...type,
    members: fields ?? inputFields ?? enumValues ?? [],
  }));
  return {
    types: new Map(all.filter(({ name }) => !name.startsWith('__')).map((type) => [type.name, type])),
    roots: { query: queryType.name, mutation: mutationType?.name, subscription: subscriptionType?.name },
  };
}

/** Without its lists and its `!`. @param {TypeRef | null | undefined} type @returns {string} */
export const bareName = (type) => (type ? (type.name ?? bareName(type.ofType)) : '');

/** As a schema writes it. @param {TypeRef | null | undefined} type @returns {string} */
export function spelled(type) {
  if (type?.kind === 'NON_NULL') return `${spelled(type.ofType)}!`;
  return type?.kind === 'LIST' ? `[${spelled(type.ofType)}]` : (type?.name ?? '');
}
