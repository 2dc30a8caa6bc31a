// Each runs on any directory, the empty one included, and changes nothing.

import { t } from '../app/i18n.js';

/** @type {{ label: string, scope: import('../api/types.js').Scope, query: string }[]} */
export const EXAMPLES = [
  {
    label: t('The top of the chart'),
    scope: 'READ',
    query: `{
  revision
  organizations(first: 5) {
    nodes {
      name
      memberCount(deep: true)
      chiefs { name }
      children(first: 3) {
        totalCount
        nodes { id name }
      }
    }
  }
}`,
  },
  {
    label: t('People and their groups'),
    scope: 'READ',
    query: `{
  people(first: 3) {
    nodes {
      name
      flatGroups { key name }
      reportingLine { name }
    }
  }
}`,
  },
  {
    label: t('A live headcount'),
    scope: 'READ',
    query: `subscription {
  live {
    revision
    people { totalCount }
  }
}`,
  },
  {
    label: t('The latest changes'),
    scope: 'AUDIT',
    query: `{
  history(first: 3) {
    nodes {
      revision
      actor
      reason
      events(first: 5) { summary }
    }
  }
}`,
  },
  {
    label: t('A write, as a dry run'),
    scope: 'WRITE',
    query: `mutation {
  createUnit(input: { name: "Research" }, options: { dryRun: true }) {
    unit { id name }
    diff { added { totalCount } }
  }
}`,
  },
];
