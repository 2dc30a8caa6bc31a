// The release fills a store, and the working tree opens it, or its backup.
import assert from "node:assert/strict";
import { readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { it } from "node:test";
import { currentBinary, startServer } from "../support/server.mjs";
import { answersOf } from "./stores/answers.js";
import { hasPostgres, startPostgres } from "./stores/postgres.js";
import { EVENT_TYPES, KEYED_MUTATIONS } from "./stores/selection.js";
import { startSource } from "./stores/source.js";
import { KEYED_WRITES, fill, sync } from "./stores/writes.js";
import { differences } from "./support/differences.js";
import { scratchFolder } from "./support/files.js";
import { output } from "./support/programs.js";
import { release } from "./support/release.js";

const needsPostgres = { skip: !hasPostgres && !process.env.CI && "PostgreSQL is not installed" };

/** A store is the flags that name it. */
const newFolder = async (t) => ["--data", join(await scratchFolder(t), "data")];
const newDatabase = async (t) => ["--postgres", await startPostgres(t)];
const withKey = (key) => ["--secret-key", key];

/** Runs a server meanwhile. No operator's token is set, so the stored one counts. */
async function serving(binary, args, work) {
  const server = await startServer({ binary, args, env: { ORGLINE_ADMIN_TOKEN: "" } });
  try {
    return await work(server);
  } finally {
    await server.stop();
  }
}

async function newOperatorToken(binary, store) {
  const printed = await output(binary, ["token", "reset-operator", ...store]);
  return printed.trim();
}

/** Has the release fill a store, and notes what it answers. */
async function writeWithRelease(t, store, flags = []) {
  // A first start makes the store.
  await serving(release.binary, store, () => {});
  const operator = await newOperatorToken(release.binary, store);
  const provider = await startSource(t);
  const filled = await serving(release.binary, [...store, ...flags], (server) => fill(server, operator, provider));
  const answers = await serving(release.binary, [...store, ...flags], (server) => answersOf(server, filled));
  return { ...filled, answers };
}

/** By revision, those who got a new line manager. The release wrongly said that nobody was affected. */
const CORRECTED_IMPACTS = {
  23: [
    { key: "person:ada", name: "张三" },
    { key: "person:erased-11", name: "Erased person" },
  ],
  25: [{ key: "person:dee", name: "Dee" }],
};

function corrected(released) {
  const answers = structuredClone(released);
  for (const [revision, people] of Object.entries(CORRECTED_IMPACTS)) {
    const { diff } = answers.default.past[revision];
    assert.equal(diff.impactCount, 0, `the release is right about revision ${revision}`);
    diff.impacts = people.map((person) => ({ person, joined: [], left: [], gained: [], lost: [], reviewers: [] }));
    diff.impactCount = people.length;
  }
  return answers;
}

async function assertSameAnswers(server, written) {
  const found = differences(corrected(written.answers), await answersOf(server, written));
  assert.deepEqual(found.slice(0, 20), []);
}

async function assertOpensWhole(t, written, store, flags = []) {
  const { revision, hash } = written.answers.default.present;
  const verify = () => output(currentBinary, ["verify", "--hash", hash, "--revision", `${revision}`, ...store]);
  const head = (server) => server.graphql("{ revision hash }", {}, written.tokens.admin);

  await serving(currentBinary, [...store, ...flags], async (server) => {
    await t.test("its tokens get the same answers and hashes", () => assertSameAnswers(server, written));

    await t.test("a retry gets its first outcome and stores nothing", async () => {
      for (const [at, write] of KEYED_WRITES.entries()) {
        const outcome = await write.run(server, written.tokens.admin).catch((error) => error.message);
        // A retried job is a new one, and a retried import words its report afresh.
        const found = differences(written.outcomes[at], outcome, ["job", "message", "notes"]);
        assert.deepEqual(found, [], `write ${at}, ${write.name}: ${found}`);
      }
      assert.deepEqual(await head(server), { revision, hash });
    });

    await t.test("the source's secret opens, and a sync finds nothing new", async () => {
      await sync(server, written.tokens.operator);
      assert.deepEqual(await head(server), { revision, hash });
    });

    await t.test("new writes continue the chain", async () => {
      const query = `mutation {
        revert(revision: ${written.outcomes.at(-1).revision}) { revision }
        erasePerson(input: { id: "ada" }) { revision }
      }`;
      const { erasePerson } = await server.graphql(query, {}, written.tokens.admin);
      assert.equal(erasePerson.revision, revision + 2);
    });
  });
  await t.test("the whole log verifies against the release's hash", verify);

  await t.test("the release then says to upgrade, of the store and of its backup", async (t) => {
    const backup = join(await scratchFolder(t), "current.backup");
    await output(currentBinary, ["backup", backup, ...store]);
    for (const command of [
      ["tree", ...store],
      ["verify", ...store],
      ["restore", backup, ...(await newFolder(t))],
    ]) {
      await assert.rejects(output(release.binary, command), /format 2.*upgrade Orgline/, command[0]);
    }
  });
}

async function backUp(t, store) {
  const backup = join(await scratchFolder(t), "release.backup");
  await output(release.binary, ["backup", backup, ...store]);
  return backup;
}

it("the release's data folder", async (t) => {
  const store = await newFolder(t);
  const written = await writeWithRelease(t, store);
  const backup = await backUp(t, store);
  const key = withKey((await readFile(join(store[1], "secret.key"), "utf8")).trim());

  await t.test("holds every type of event, and every keyed mutation", () => {
    const events = written.answers.default.history.nodes.flatMap((commit) => commit.events);
    assert.deepEqual(new Set(events.map((event) => event.__typename)), new Set(EVENT_TYPES));
    const sent = KEYED_WRITES.map((write) => write.name);
    assert.deepEqual(new Set(sent), new Set([...KEYED_MUTATIONS, "POST /import"]));
    assert.equal(written.answers.revoked, 401);
  });

  await t.test("opens", (t) => assertOpensWhole(t, written, store));

  await t.test("is restored from its backup", async (t) => {
    const restored = await newFolder(t);
    await output(currentBinary, ["restore", backup, ...restored]);
    await assertOpensWhole(t, written, restored, key);
  });

  await t.test("fails the checks once it has lost a commit and its key", async (t) => {
    const short = await newFolder(t);
    const upTo = written.answers.default.present.revision - 1;
    await output(currentBinary, ["restore", backup, "--up-to", `${upTo}`, ...short]);
    await serving(currentBinary, short, async (server) => {
      await assert.rejects(assertSameAnswers(server, written), assert.AssertionError);
      await assert.rejects(sync(server, written.tokens.operator), /key/i);
    });
  });
});

it("the release says to upgrade of a store that has a plan, which it would neither run nor erase", async (t) => {
  const [store, file] = [await newFolder(t), join(await scratchFolder(t), "staff.csv")];
  await writeFile(file, "id,name,email\nann,Ann,ann@example.com\n");
  await output(release.binary, ["import", file, ...store]);
  await output(currentBinary, ["plan", "list", ...store]);
  await output(release.binary, ["tree", ...store]);
  await output(currentBinary, ["import", file, "--plan", "Later", ...store]);
  await assert.rejects(output(release.binary, ["tree", ...store]), /format 2.*upgrade Orgline/);
});

it("a running gateway of the release says to upgrade when it meets a new commit", needsPostgres, async (t) => {
  const store = await newDatabase(t);
  const found = (/** @type {string} */ id) => `mutation { createUnit(input: { id: "${id}", name: "U" }) { revision } }`;
  const [old, current] = [
    await startServer({ binary: release.binary, args: store }),
    await startServer({ args: store }),
  ];
  try {
    await old.graphql(found("first"));
    await output(release.binary, ["tree", ...store]);
    await current.graphql(found("second"));
    await assert.rejects(old.graphql(found("third")), /upgrade Orgline/);
  } finally {
    await Promise.all([old.stop(), current.stop()]);
  }
});

it("the release never takes a limited token for an unlimited one", needsPostgres, async (t) => {
  const store = await newDatabase(t);
  const rename = 'mutation { updateUnit(input: { id: "south", name: "Taken" }) { revision } }';
  const create = "mutation ($input: CreateTokenInput!) { createToken(input: $input) { secret } }";
  const old = await startServer({ binary: release.binary, args: store });
  t.after(old.stop);
  for (const id of ["north", "south"]) {
    await old.graphql(`mutation { createUnit(input: { id: "${id}", name: "${id}" }) { revision } }`);
  }
  const current = await startServer({ args: store });
  t.after(current.stop);
  const token = async (/** @type {object} */ input) => (await current.graphql(create, { input })).createToken.secret;
  const limited = await token({ name: "limited", scopes: ["WRITE"], within: ["north"] });
  await token({ name: "payroll", scopes: ["PRIVATE"] });
  const plain = await token({ name: "plain", scopes: ["WRITE"] });

  // It has read the tokens since the limited one was made, and none of them has stopped it.
  assert.deepEqual(await old.graphql("{ viewer { actor } }", {}, plain), { viewer: { actor: "plain" } });
  await assert.rejects(old.graphql(rename, {}, limited), /the token is unknown/);
  await assert.rejects(current.graphql(rename, {}, limited), /only within unit north/);
  assert.deepEqual(await current.graphql('{ unit(id: "south") { name } }'), { unit: { name: "south" } });
  await assert.rejects(output(release.binary, ["tree", ...store]), /upgrade Orgline/);
});

it("the release's PostgreSQL database", needsPostgres, async (t) => {
  const store = await newDatabase(t);
  const key = withKey("0123456789abcdef".repeat(4));
  const written = await writeWithRelease(t, store, key);
  const backup = await backUp(t, store);

  await t.test("opens", (t) => assertOpensWhole(t, written, store, key));

  await t.test("is restored from its backup", async (t) => {
    const restored = await newDatabase(t);
    await output(currentBinary, ["restore", backup, ...restored]);
    await assertOpensWhole(t, written, restored, key);
  });
});
