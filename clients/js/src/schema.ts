// The little that a cache must know of the schema. A test holds it against the server's.

/** The types that invalidations name by id. */
export const entityTypes: readonly string[] = ["Unit", "Person", "Group", "Site", "ReviewerTable"];

/** The types under which a node is read at some other revision than the present. */
export const snapshotTypes: readonly string[] = ["Directory", "Commit", "Diff"];

/** Types without an id, of which two queries may each select a part. */
export const mergeableTypes: readonly string[] = [
  ...snapshotTypes,
  "UnitConnection",
  "PersonConnection",
  "GroupConnection",
  "NodeConnection",
  "CommitConnection",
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
  ],
};
