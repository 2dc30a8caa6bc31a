-- The organisation for SQLite. A node is its number times 4, plus 0 for a unit, 1 for a person or 2 for a group, so that
-- one recursive step follows seats, parents and entries alike. Each table is clustered on what its query looks up.
CREATE TABLE link (node int, container int, PRIMARY KEY (node, container)) WITHOUT ROWID;
CREATE TABLE person (id integer PRIMARY KEY, superior int, primary_unit int);
CREATE TABLE chief (unit int, person int, PRIMARY KEY (unit, person)) WITHOUT ROWID;
CREATE TABLE rule (covered int, place int, step text, source text, person int, PRIMARY KEY (covered, place)) WITHOUT ROWID;
