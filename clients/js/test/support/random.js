/**
 * Seeded choices, and changes among so few ids that they keep meeting.
 * @param {number} seed
 */
export function randomSource(seed) {
  let state = seed;
  /** @param {number} bound */
  function below(bound) {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * bound);
  }
  /** @type {<T>(items: T[]) => T} */
  const pick = (items) => /** @type {(typeof items)[0]} */ (items[below(items.length)]);

  const unit = () => pick(["acme", "labs", "sales", "optics", "legal"]);
  const person = () => pick(["ada", "bo", "cy", "dee"]);
  const group = () => pick(["makers", "leads"]);
  const node = () => pick([{ unit: unit() }, { person: person() }, { group: group() }]);
  const name = () => pick(["Amber", "Birch", "Cedar", "张三"]);
  const flag = () => below(3) === 0;
  const grant = () => ({ namespace: "wiki", resource: pick(["pages:*", "pages:1"]) });
  const rule = () => ({ covers: [node()], reviewers: [pick([{ person: person() }, { superior: 1 }, { chief: 1 }])] });

  /** Some are refused, as a cycle or a missing node is. */
  const change = () =>
    pick([
      { createUnit: { id: unit(), name: name(), parent: unit() } },
      { updateUnit: { id: unit(), name: name(), order: below(3), disabled: flag() } },
      { moveUnit: { id: unit(), parent: below(5) === 0 ? null : unit() } },
      { removeUnit: { id: pick(["optics", "legal"]) } },
      { createPerson: { id: person(), name: name(), unit: unit() } },
      { updatePerson: { id: person(), name: name() } },
      { updatePerson: { id: person(), disabled: flag(), attributes: { desk: below(3) } } },
      { removePerson: { id: pick(["cy", "dee"]) } },
      { offboardPerson: { id: pick(["cy", "dee"]), successor: flag() ? null : person() } },
      { mergePeople: { from: pick(["cy", "dee"]), into: person() } },
      { mergeUnits: { from: pick(["optics", "legal"]), into: unit() } },
      { updatePerson: { id: person(), login: pick(["kim", "Kim", null]) } },
      { addMembers: { unit: unit(), people: [person()], jobTitle: name(), chief: flag() } },
      { removeMembers: { unit: unit(), people: [person()] } },
      { createGroup: { id: group(), name: name() } },
      { removeGroup: { id: "leads" } },
      { addToGroup: { group: group(), entries: [node()] } },
      { removeFromGroup: { group: group(), entries: [node()] } },
      { setRelations: { person: person(), superiors: [person()] } },
      { setReviewerTable: { id: "leave", name: name(), rules: [rule(), rule()] } },
      { grant: { to: node(), actions: ["read"], ...grant() } },
      { revoke: { from: node(), ...grant() } },
      { setSite: { id: pick(["wiki", "mail"]), title: name(), url: "https://example.com/" } },
    ]);
  let hired = 0;
  /**
   * A change to a company whose people are `p00`, `p01` and so on. Some name a person who has been removed.
   * @param {number} people
   */
  function listChange(people) {
    const id = `p${String(below(people)).padStart(2, "0")}`;
    const placed = `Person ${String(below(people)).padStart(2, "0")}${pick(["a", "b", "c"])}`;
    return pick([
      { createPerson: { id: `new${hired++}`, name: placed, unit: "sales" } },
      { createPerson: { id: `new${hired++}`, name: placed, unit: "sales" } },
      { removePerson: { id } },
      { updatePerson: { id, name: placed } },
      { updatePerson: { id, disabled: flag() } },
      { updatePerson: { id, phone: `${below(1000)}` } },
      { updatePerson: { id, phone: `${below(1000)}` } },
      { updatePerson: { id, phone: `${below(1000)}` } },
    ]);
  }
  return { below, pick, change, listChange };
}

/**
 * The seeds to run: those in SEEDS, or these.
 * @param {number[]} usual
 */
export function seedsOr(usual) {
  return process.env.SEEDS?.split(",").map(Number) ?? usual;
}
