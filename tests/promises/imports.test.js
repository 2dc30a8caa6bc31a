// The release imports a file, and the working tree imports it again, or afresh.
import assert from "node:assert/strict";
import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { it } from "node:test";
import { currentBinary } from "../support/server.mjs";
import { scratchFolder } from "./support/files.js";
import { output } from "./support/programs.js";
import { release } from "./support/release.js";

const READ_RIGHT = [
  "Employee ID,Name,Department,Job title,Manager,E-mail\n0017,Ada Byron,Acme/Research,Director,,a@x.example\n42,Bo Lee,Acme/Sales,Agent,0017,",
  "工号,姓名,部门,直属上级,入职日期\n1,林小雨,示例/研发部,,2020-01-01\n2,周大海,市场部,林小雨,",
  "id,name,parent,manager,Floor\n1,Human Resources,,Ann Lee,2\n2,Customer Service,1,Bob Diaz,1",
  "name,department,Mentor,Grade,Status,Note\nAda,E-Commerce,,,Full-time,n/a\nBo,Back-Office,Ada,1,Part-time,",
  "id,name,manager,team\n0,Ada,,Sales (Leeds)\n1,Bo,0,Support (York)",
  '{"name":"Acme","contact2":{"firstName":"Ann"},"children":[{"name":"Sales","members":[{"name":"Bo","shoes":{"size":38}}]}]}',
];

/** Each with the units that the better reading adds, which the release had missed. */
const MISREAD = [
  [
    "Employee #,First Name,Last Name,Department,Reporting to\n101,Ada,Byron,Research,\n102,Bo,Lee,Research,Ada Byron",
    0,
  ],
  ["Personalnummer;Name;Vorname;E-Mail;Abteilung\n1;Byron;Ada;a@x.example;Forschung\n2;Lee;Bo;;Forschung", 1],
  ["EmployeeKey,ParentEmployeeKey,FirstName,LastName\n1,,Ada,Byron\n2,1,Bo,Lee", 0],
  [
    "Worker,Department,Status\nAda Byron (1),Research (Ada Byron),Active\nBo Lee (2),Research (Ada Byron),Terminated",
    0,
  ],
  ["Employee ID,Name,Department\n1,Ada,IT/IS\n2,Bo,Sales\n3,Cy,N/A", 0],
  ["员工UserID,姓名,部门\nu1,林小雨,研发部-工具组", 0],
  ["name,positionName,id,parentId\nMara Quill,Director,O-1,\nOwen Pike,Agent,O-2,O-1", 0],
  [
    'DN,objectClass,ou,name\n"OU=A,DC=x",organizationalUnit,A,A\n"OU=B,OU=A,DC=x",organizationalUnit,B,B\n"CN=Bo,OU=B,OU=A,DC=x",user,,Bo',
    0,
  ],
  ["Abteilungsnummer;Name;Übergeordnete Abteilung;Code\n1;Acme;;\n2;Sales;1;", 0],
];

async function desk(t, text) {
  const folder = await scratchFolder(t);
  const file = join(folder, "staff");
  await writeFile(file, text);
  const run = async (binary, store, ...args) =>
    JSON.parse(await output(binary, [...args, "--data", join(folder, store)]));
  return {
    importWith: (binary, store, ...flags) => run(binary, store, "import", file, "--json", ...flags),
    exported: (store) => run(currentBinary, store, "export"),
  };
}

for (const text of READ_RIGHT) {
  it(`reads as the release did: ${text.slice(0, 40)}`, async (t) => {
    const { importWith, exported } = await desk(t, text);
    await importWith(release.binary, "old");
    await importWith(currentBinary, "new");
    assert.deepEqual(await exported("new"), await exported("old"));
    assert.equal((await importWith(currentBinary, "old")).revision, null);
  });
}

for (const [text, missedUnits] of MISREAD) {
  it(`makes nothing twice in the release's store: ${text.slice(0, 30)}`, async (t) => {
    const { importWith } = await desk(t, text);
    await importWith(release.binary, "old");
    const again = await importWith(currentBinary, "old");
    assert.deepEqual([again.people.created, again.units.created], [0, missedUnits]);
    assert.equal((await importWith(currentBinary, "old")).revision, null);
    const full = await importWith(currentBinary, "old", "--full", "--allow-mass-change");
    assert.deepEqual([full.people.created, full.units.created], [0, 0]);
    // Only the OUs that the release took for people leave.
    assert.equal(full.leaverCount, text.split("organizationalUnit").length - 1);
  });
}
