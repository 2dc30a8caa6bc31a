// The writes that build a small company. They use each mutation of the directory, and nearly every input.

/** A mutation's name and its arguments. @typedef {[name: string, args: string]} Write */

/** @type {Write[]} */
export const FOUNDING = [
  ["createPerson", `input: { id: "bo", name: "Bo Åberg" }`],
  [
    "createUnit",
    `input: { id: "acme", name: "Acme", kind: COMPANY, code: "AC", description: "Makes \\"things\\"\\nwell",
      translations: [{ locale: "en", name: "Acme Ltd" }, { locale: "zh-TW", name: "頂點", description: "公司" }],
      number: "1", logo: "logo.png", phone: "100", contact: "Desk", owner: "bo", disabled: false, order: 1.5,
      externalId: "S-1", attributes: { z: [1, 2.5, null], a: { nested: true }, big: 9007199254740991 } }`,
  ],
  ["createUnit", `input: { id: "labs", name: "Labs", parent: "acme", externalId: "S-7" }`],
  ["createUnit", `input: { id: "optics", name: "Optics", parentPath: ["Acme", "Labs"] }`],
  [
    "createPerson",
    `input: { id: "ada", name: "张三", unit: "labs", jobTitle: "Head", email: "ada@example.com", mobile: "555-01",
      phone: "21", location: "Oslo", avatar: "ada.png", tags: ["lens", "laser"], external: false, disabled: false,
      order: -2, externalId: "E-1", attributes: { senior: true, xmpp_username: "ada@chat" }, sendMail: false }`,
  ],
  [
    "apply",
    `changes: [
      { createUnit: { id: "sales", name: "Sales", parent: "acme" } }
      { createUnit: { id: "annex", name: "Annex", parent: "sales" } }
      { createUnit: { id: "shed", name: "Shed", parent: "annex" } }
      { createPerson: { id: "cy", name: "Cy", unit: "labs", disabled: true } }
      { createPerson: { id: "dee", name: "Dee", unit: "sales", external: true } }
      { createPerson: { id: "eve", name: "Eve Erased", unit: "sales", jobTitle: "Clerk", email: "eve@example.com" } }
      { createPerson: { id: "fay", name: "Fay", unit: "optics" } }
      { createGroup: { id: "payers", name: "Payers", kind: ROLE } }
      { createGroup: { id: "tutors", name: "Tutors", kind: JOB } }
      { createGroup: { id: "makers", name: "Makers", unit: "labs" } }
      { setSite: { id: "old", title: "Old", url: "https://old.example.com" } }
      { setReviewerTable: { id: "old", name: "Old", rules: [] } }
    ]`,
  ],
  [
    "createGroup",
    `input: { id: "cad", name: "CAD", kind: LICENSE, unit: "labs", description: "Seats", service: "cad", order: 3,
      externalId: "G-1", attributes: { seats: 5 } }`,
  ],
  ["updateUnit", `input: { id: "labs", kind: COMPANY, code: "LB", phone: null, owner: "ada", attributes: { a: 1 } }`],
  ["updatePerson", `input: { id: "ada", location: null, standIn: "bo", tags: ["lens"], attributes: { senior: null } }`],
  ["updateGroup", `input: { id: "cad", name: "Drafting", unit: "acme", description: null }`],
  ["updateGroup", `input: { id: "tutors", unit: null }`],
  ["moveUnit", `input: { id: "optics", parent: "sales" }`],
  ["moveUnit", `input: { id: "shed", parent: null }`],
  ["moveUnit", `input: { id: "shed", parent: "annex" }`],
  ["addMembers", `input: { unit: "sales", people: ["bo", "ada"], jobTitle: "Seller", chief: true }`],
  ["addMembers", `input: { unit: "sales", people: ["ada"], jobTitle: null, chief: false }`],
  ["setPrimaryUnit", `input: { person: "ada", unit: "sales" }`],
  ["moveMembers", `input: { from: "sales", to: "optics", people: ["dee"] }`],
  ["removeMembers", `input: { unit: "optics", people: ["fay"] }`],
  ["addToGroup", `input: { group: "makers", entries: [{ person: "ada" }, { person: "eve" }, { person: "fay" }] }`],
  ["addToGroup", `input: { group: "payers", entries: [{ unit: "optics" }, { group: "makers" }, { group: "tutors" }] }`],
  ["addToGroup", `input: { group: "cad", entries: [{ person: "bo" }] }`],
  ["removeFromGroup", `input: { group: "makers", entries: [{ person: "fay" }] }`],
  ["addRelations", `input: { person: "ada", superiors: ["bo"], subordinates: ["eve"], colleagues: ["dee", "fay"] }`],
  ["removeRelations", `input: { person: "ada", colleagues: ["fay"] }`],
  ["setRelations", `input: { person: "dee", superiors: ["ada", "bo"], subordinates: [] }`],
  [
    "setReviewerTable",
    `input: { id: "expenses", name: "Expenses", rules: [
      { step: "manager", covers: [{ unit: "acme" }], reviewers: [{ superior: 1 }, { chief: 1 }] }
      { covers: [{ person: "dee" }, { group: "makers" }], reviewers: [{ person: "bo" }, { group: "payers" }] }
    ] }`,
  ],
  ["grant", `input: { to: { group: "payers" }, namespace: "erp", resource: "pay:*", actions: ["view", "approve"] }`],
  ["grant", `input: { to: { unit: "sales" }, namespace: "crm", resource: "leads", type: MENU, inherit: false }`],
  ["grant", `input: { to: { person: "bo" }, namespace: "crm", resource: "api", type: API, actions: ["*"] }`],
  ["revoke", `input: { from: { group: "payers" }, namespace: "erp", resource: "pay:*", actions: ["view"] }`],
  ["revoke", `input: { from: { person: "bo" }, namespace: "crm", resource: "api" }`],
  ["setSite", `input: { id: "wiki", title: "Wiki", url: "https://wiki.example.com" }`],
  // A write that changes nothing has an outcome too.
  ["setSite", `input: { id: "wiki", title: "Wiki", url: "https://wiki.example.com" }`],
  ["publishNotice", `input: { to: { unit: "acme" }, payload: { text: "Welcome", at: [1, 2] } }`],
  ["publishNotice", `input: { to: { person: "eve" }, payload: "For Eve" }`],
  ["removeSite", `input: { id: "old" }`],
  ["removeReviewerTable", `input: { id: "old" }`],
  ["removeGroup", `input: { id: "tutors" }`],
  ["removePerson", `input: { id: "fay" }`],
  ["removeUnit", `input: { id: "annex", recursive: true }`],
  // The removal just above.
  ["revert", `revision: 39`],
  [
    "importJson",
    `input: { under: "acme", skipProblems: true, sendMail: false,
      document: { id: "legal", name: "Legal", members: [{ id: "gus", name: "Gus" }] } }`,
  ],
  ["erasePerson", `input: { id: "eve" }`],
];
