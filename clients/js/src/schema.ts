// The little that a cache must know of the schema. A test holds it against the server's.

/** The types that invalidations name by id. */
export const entityTypes: readonly string[] = ["Unit", "Person", "Group", "Site", "ReviewerTable"];

/** The types under which a node is read at some other revision than the present. */
export const snapshotTypes: readonly string[] = ["Directory", "Commit", "Diff", "Tenure", "Erasure", "Plan"];

/** The mutations that change plans. They make no commit, so no invalidation tells of them. */
export const planMutations: readonly string[] = ["createPlan", "updatePlan", "schedulePlan", "applyPlan", "removePlan"];

/** The root fields that depend on plans. */
export const planFields: readonly string[] = ["plan", "plans", "upcoming", "asOf", "effectiveDiff", "turnover"];

/** Types that are not stored under an id, of which two queries may each select a part. */
export const mergeableTypes: readonly string[] = [
  ...snapshotTypes,
  "UnitConnection",
  "PersonConnection",
  "GroupConnection",
  "NodeConnection",
  "CommitConnection",
  "TenureConnection",
  "PageInfo",
  "Review",
  "Viewer",
];

/** The members of each interface, for matching fragments. */
export const possibleTypes: Record<string, string[]> = {
  OrgNode: ["Unit", "Person", "Group"],
  Event: [
    "NodeAdded",
    "NodeUpdated",
    "NodeMoved",
    "NodeRemoved",
    "MembersAdded",
    "MembersRemoved",
    "RelationSet",
    "MembershipUpdated",
    "ReviewerTableSet",
    "GrantSet",
    "SiteSet",
    "NoticePublished",
    "PersonErased",
    "MergeSet",
    "ExpirySet",
    "PrivateFieldsSet",
  ],
};

/** The most items that one call of a connection gives. */
export const PAGE_LIMIT = 10_000;

/** How many items a connection gives when it is not told. */
export function defaultPageSize(field: string): number {
  return { search: 20, history: 50 }[field] ?? 100;
}

/** The connections that take no `offset`. */
export const cursorOnlyFields: readonly string[] = ["history", "accessDuring", "membersDuring"];

/** The arguments and input fields of queries that hold enums, which a document writes without quotes. */
export const enumInputs: readonly string[] = ["sort", "kind", "type", "types", "also", "state"];

/** Those that hold JSON, whose keys mean nothing to the schema. */
export const jsonInputs: readonly string[] = ["equals"];

/** The root fields that list the entities which `nodes` cannot find by key. */
export const entityLists: Readonly<Record<string, string>> = { Site: "sites", ReviewerTable: "reviewerTables" };
