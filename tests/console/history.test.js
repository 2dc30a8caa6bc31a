import assert from 'node:assert/strict';
import { becomes, card, job, press, scenario, shows } from './harness.js';

/** @import { Locator } from 'playwright-core' */

/** @param {Locator} scope */
const revisions = (scope) =>
  scope.locator('.commits [data-revision]').evaluateAll((all) => all.map((one) => Number(one.dataset.revision)));

/** @param {Locator} scope */
const events = (scope) => scope.locator('.events > li:not(.rest)').allInnerTexts();

job(
  'an auditor filters the history by node, kind, actor and days',
  async ({ signIn, server }) => {
    const user = await signIn();
    /** @param {object} filter @returns {Promise<{ revision: number, time: string }[]>} */
    async function matching(filter) {
      const query =
        'query ($filter: HistoryFilter) { history(filter: $filter, first: 20) { nodes { revision time } } }';
      return (await server.graphql(query, { filter })).history.nodes;
    }
    /** @type {Record<string, unknown>} */
    let filter = {};
    /** Each step must leave another list than the one before. @param {Record<string, unknown>} more */
    async function narrowed(more) {
      const before = await matching(filter);
      filter = { ...filter, ...more };
      const expected = await matching(filter);
      assert.notDeepEqual(expected, before);
      await becomes(
        () => revisions(user.main),
        expected.map(({ revision }) => revision),
      );
    }

    await user.visit('History');
    await user.pick('Person, unit or group', user.onPhone ? '集团财务部' : 'Finance');
    await narrowed({ node: { unit: 'finance' } });
    await user.tick('With everything below it');
    await narrowed({ node: null, under: 'finance' });
    await user.select('Kind of change', 'Joined a unit or group');
    await narrowed({ eventTypes: ['MembersAdded'] });
    await user.look('history');
    await user.type('Made by (the whole name)', 'finance-admin');
    await narrowed({ actor: 'finance-admin' });
    const day = (await server.graphql('{ commit(revision: 60) { time } }')).commit.time.slice(0, 10);
    await user.type('First day', day);
    await user.type('Last day', day);
    await user.page.waitForURL(new RegExp(`until=${day}`));

    await user.page.reload();
    const target = user.t('group {name}', { name: 'Payment approvers' });
    await becomes(() => events(user.main), [user.t('Added {names} to {target}', { names: 'Leila Amari', target })]);
    await user.look('history-filtered');
    const csv = await user.download(() => user.press('Download CSV'));
    assert.match(String(csv.bytes).trim(), /^.*\r?\n.*Leila Amari.*$/);
    await user.press('Clear the filters');
    await becomes(async () => (await revisions(user.main))[0], 200);
  },
  'demo',
);

job('a person’s history shows their own events, and leads to the rest', async ({ signIn, apply, server }) => {
  await apply([{ addMembers: { unit: 'sales', people: ['cora', 'eli', 'pia', 'san'] } }]);
  const user = await signIn('#/person/san');
  const history = user.card('History');
  /** @param {string} name */
  const unit = (name) => user.t('unit {name}', { name });
  await becomes(
    () => events(history),
    [
      user.t('Added {names} to {target}', { names: '张三', target: unit('Sales') }),
      user.t('Added {name}', { name: '张三' }),
      user.t('Added {names} to {target}', { names: '张三', target: unit('Storage') }),
      user.t('{name} now reports to {after} (was {before})', {
        name: '张三',
        after: 'Pia Holt',
        before: user.t('nobody'),
      }),
    ],
  );
  const { eventCount } = (await server.graphql('{ commit(revision: 1) { eventCount } }')).commit;
  const others = '{n} other change was made with it|{n} other changes were made with it';
  await user.sees(history, user.t(others, { n: eventCount - 3 }));
  await history.scrollIntoViewIfNeeded();
  await user.look('history-card');

  await user.press('Filter by date and kind');
  await user.select('Kind of change', 'Managers and colleagues');
  await becomes(() => revisions(user.main), [1]);
  await user.press('Clear the filters');
  await user.press(user.t('and {n} more', { n: eventCount - 3 }));
  await becomes(async () => (await events(user.main)).length, eventCount + 1);
  const some = ['Cora Vance', 'Eli Stone', 'Pia Holt'].join(user.onPhone ? '、' : ', ');
  await user.sees(user.main, user.t('{names} and {n} more', { names: some, n: 1 }));
});

/** Changes of each kind, with what the history and then the difference say. @type {[object, RegExp, RegExp][]} */
const KINDS = [
  [
    { updatePerson: { id: 'pia', email: 'pia@example.com', standIn: 'eli' } },
    /修改了Pia Holt：邮箱 — → pia@example.com、代理人 — → Eli Stone/,
    /邮箱： ?— pia@example.com 代理人： ?— Eli Stone/,
  ],
  [{ updatePerson: { id: 'cora', disabled: true } }, /停用了Cora Vance/, /已停用： ?否 是/],
  [{ moveUnit: { id: 'storage', parent: 'sales' } }, /将部门“Storage”从Platform移到Sales/, /Storage Platform Sales/],
  [
    { removeMembers: { unit: 'sales', people: ['sam'] } },
    /将Sam Reed移出部门“Sales”/,
    /Sam Reed Sales的成员： ?负责人、Head of Sales/,
  ],
  [
    { addMembers: { unit: 'platform', people: ['pia'], chief: true } },
    /Pia Holt在部门“Platform”：负责人 否 → 是/,
    /Platform的负责人： ?否 是/,
  ],
  [
    { grant: { to: { unit: 'sales' }, namespace: 'crm', resource: 'deals', until: '2999-01-01T00:00:00Z' } },
    /向部门“Sales”授予了 crm \/ deals.*的到期时间设为 2999/,
    /Sales crm \/ deals 的权限 新增.*到期时间（crm \/ deals 的权限）： ?2999/,
  ],
  [
    {
      setReviewerTable: {
        id: 'leave',
        name: 'Leave',
        rules: [{ covers: [{ unit: 'acme' }], reviewers: [{ chief: 1 }] }],
      },
    },
    /修改了审批表“Leave”/,
    /Leave的规则 1： ?Sales，由Sam Reed审批 Acme，由最近的负责人审批 修改 Leave的规则 2/,
  ],
  [
    { setSite: { id: 'wiki', title: 'Wiki', url: 'https://wiki.example.com' } },
    /新增了站点“Wiki”/,
    /站点： ?Wiki, https:/,
  ],
  [
    { mergeUnits: { from: 'storage', into: 'platform' } },
    /将部门“Storage”合并到了Platform/,
    /Storage 已合并到： ?Platform/,
  ],
];

scenario('events and differences read in Chinese', async ({ open, apply, server }) => {
  const page = await open('', { locale: 'zh-CN' });
  for (const [change, event, difference] of KINDS) {
    const revision = await apply([change]);
    await page.goto(`${server.url}/#/changes?from=${revision - 1}&at=${revision}`);
    await shows(card(page, '本次变更'), event);
    await shows(page.locator('.diff'), difference);
  }
});

scenario('an undo is offered only to those who may make it, and never for what cannot come back', async (stage) => {
  const { open, apply, server } = stage;
  const renamed = await apply([{ updateUnit: { id: 'sales', name: 'Revenue' } }]);
  const role = await apply([{ addToGroup: { group: 'deployers', entries: [{ person: 'sam' }] } }]);
  const ofErased = await apply([{ updatePerson: { id: 'san', location: 'Xi’an' } }]);
  await server.graphql('mutation { publishNotice(input: { to: { unit: "sales" }, payload: "Hello" }) { revision } }');
  const notice = ofErased + 1;
  const { erasePerson } = await server.graphql('mutation { erasePerson(input: { id: "san" }) { revision } }');

  for (const [scope, expected] of Object.entries({
    READ: [],
    WRITE: [renamed],
    POLICY: [role],
    ADMIN: [renamed, role],
  })) {
    const page = await open('#/history', { token: (await server.createToken([scope, 'AUDIT'])).secret });
    const offered = [];
    for (const revision of [renamed, role, ofErased, notice, erasePerson.revision]) {
      await press(page, `Actions for revision ${revision}`);
      await page.getByRole('menuitem', { name: 'See what changed' }).waitFor();
      if (await page.getByRole('menuitem', { name: 'Undo this change…' }).count()) offered.push(revision);
      await page.keyboard.press('Escape');
    }
    assert.deepEqual(offered, expected, scope);
  }
});
