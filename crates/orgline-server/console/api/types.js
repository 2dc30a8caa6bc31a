// The shapes of the answers that the console selects. schema.graphql gives their meanings.

/** @typedef {'READ' | 'WRITE' | 'POLICY' | 'AUDIT' | 'ADMIN' | 'PRIVATE' | 'SELF'} Scope */
/** @typedef {'GROUP' | 'JOB' | 'ROLE' | 'LICENSE'} GroupKind */
/** @typedef {'UNIT' | 'PERSON' | 'GROUP'} NodeType */

/**
 * Enough of a unit, person or group to show its name and link to it.
 * @typedef {object} Ref
 * @property {'Unit' | 'Person' | 'Group'} __typename
 * @property {string} id
 * @property {string} key
 * @property {string} name
 * @property {'COMPANY' | 'DEPARTMENT'} [unitKind]
 * @property {GroupKind} [groupKind]
 * @property {{ locale: string, name: string | null }[]} [translations]
 */

/** @typedef {{ unit: Ref, jobTitle: string | null, primary: boolean, chief: boolean, until: string | null }} Membership */

/**
 * A node with what tells it from its namesakes.
 * @typedef {Ref & {
 *   memberships?: Membership[], email?: string | null, location?: string | null, disabled?: boolean, parent?: Ref | null, unit?: Ref | null,
 *   memberCount?: number, superiors?: { id: string }[], removed?: boolean }} Listed
 */

/**
 * @template T
 * @typedef {{ nodes: T[], totalCount: number, pageInfo?: { hasNextPage: boolean, endCursor: string | null } }} Page
 */

/** @typedef {{ namespace: string, code: string, actions: string[], via?: Ref[] }} Resource */
/** @typedef {{ person?: Ref | null, group?: Ref | null, superior?: number | null, manager?: number | null, chief?: number | null }} ReviewerSource */
/** @typedef {{ step: string | null, covers: Ref[], reviewers: ReviewerSource[] }} Rule */
/** @typedef {{ id: string, name: string, rules: Rule[] }} ReviewerTable */
/** @typedef {{ code: string, message: string }} Warning */
/** @typedef {{ field: string, before: unknown, after: unknown, hidden?: boolean }} FieldChange */
/** @typedef {{ changes: FieldChange[], details?: Omit<Detail, 'node'>[] }} Edit */
/** @typedef {{ node: Ref | null, what: string, before: string | null, after: string | null }} Detail */
/** @typedef {{ __typename: string, details: Detail[] } & Record<string, any>} Link an event of a difference */

/**
 * @typedef {object} Impact
 * @property {Ref} person
 * @property {Ref[]} joined
 * @property {Ref[]} left
 * @property {Resource[]} gained
 * @property {Resource[]} lost
 * @property {{ table: string, step: string | null, before: Ref[], after: Ref[] }[]} reviewers
 * @property {{ before: Ref | null, after: Ref | null } | null} manager
 * @property {boolean | null} disabled
 */

/**
 * @typedef {object} Diff
 * @property {Page<Ref>} added
 * @property {Page<Ref>} removed
 * @property {{ node: Ref, from: Ref | null, to: Ref | null }[]} moved
 * @property {number} movedCount
 * @property {({ node: Ref } & Edit)[]} updated
 * @property {number} updatedCount
 * @property {Link[]} links
 * @property {number} linkCount
 * @property {Impact[]} impacts
 * @property {number} impactCount
 */

export {};
