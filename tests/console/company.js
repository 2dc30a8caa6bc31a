/** @param {string} id @param {string} name @param {string} [parent] */
const unit = (id, name, parent) => ({ createUnit: { id, name, parent } });

/** @param {string} id @param {string} name @param {string} inUnit @param {string} jobTitle @param {string} [manager] */
const person = (id, name, inUnit, jobTitle, manager) => [
  { createPerson: { id, name, unit: inUnit, jobTitle } },
  ...(manager ? [{ setRelations: { person: id, superiors: [manager] } }] : []),
];

/** @param {string} of @param {string} id */
const chief = (of, id) => ({ addMembers: { unit: of, people: [id], chief: true } });

/** Acme > Engineering > Platform > Storage, and Acme > Sales, as the changes of one `apply`. */
export const COMPANY = [
  unit('acme', 'Acme'),
  unit('engineering', 'Engineering', 'acme'),
  unit('sales', 'Sales', 'acme'),
  unit('platform', 'Platform', 'engineering'),
  unit('storage', 'Storage', 'platform'),
  ...person('cora', 'Cora Vance', 'acme', 'Chief Executive'),
  ...person('eli', 'Eli Stone', 'engineering', 'Head of Engineering', 'cora'),
  ...person('sam', 'Sam Reed', 'sales', 'Head of Sales', 'cora'),
  ...person('pia', 'Pia Holt', 'platform', 'Engineer', 'eli'),
  ...person('san', '张三', 'storage', '工程师', 'pia'),
  chief('acme', 'cora'),
  chief('engineering', 'eli'),
  chief('sales', 'sam'),
  { createGroup: { id: 'builders', name: 'Builders' } },
  { addToGroup: { group: 'builders', entries: [{ unit: 'engineering' }] } },
  { createGroup: { id: 'deployers', name: 'Deployers', kind: 'ROLE' } },
  { addToGroup: { group: 'deployers', entries: [{ group: 'builders' }] } },
  { grant: { to: { group: 'deployers' }, namespace: 'cloud', resource: 'production', actions: ['deploy'] } },
  {
    setReviewerTable: {
      id: 'leave',
      name: 'Leave',
      rules: [
        { covers: [{ unit: 'sales' }], reviewers: [{ person: 'sam' }] },
        { covers: [{ unit: 'acme' }], reviewers: [{ chief: 1 }] },
      ],
    },
  },
];
