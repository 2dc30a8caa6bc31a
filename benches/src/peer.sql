-- The same organisation as ordinary tables. The queries know nothing of disabled people, stand-ins or the past.
CREATE TABLE unit (id int PRIMARY KEY, parent_id int, name text NOT NULL);
CREATE TABLE person (id int PRIMARY KEY, name text NOT NULL, superior_id int);
CREATE TABLE membership (
    person_id int, unit_id int, is_primary bool NOT NULL, chief bool NOT NULL, PRIMARY KEY (person_id, unit_id)
);
CREATE TABLE team (id int PRIMARY KEY, name text NOT NULL);
CREATE TABLE entry (kind "char", member_id int, team_id int, PRIMARY KEY (kind, member_id, team_id));
CREATE TABLE rule (kind "char", covered_id int, step text, source "char" NOT NULL, person_id int);
CREATE TABLE change (
    revision bigserial PRIMARY KEY, at timestamptz NOT NULL DEFAULT now(), actor text, person_id int, from_id int, to_id int
);
CREATE INDEX ON unit (parent_id, id);
CREATE INDEX ON membership (unit_id, person_id);
CREATE INDEX ON membership (unit_id) WHERE chief;
CREATE INDEX ON rule (kind, covered_id);

-- OFFSET 0 keeps each step an index look-up: the planner overestimates a recursive query, and would scan.
CREATE FUNCTION places(who int) RETURNS TABLE (kind "char", id int, is_primary bool, steps int) LANGUAGE sql STABLE AS $$
    WITH RECURSIVE line AS (
        SELECT unit_id AS id, is_primary, 0 AS steps FROM membership WHERE person_id = who
        UNION ALL
        SELECT up.parent_id, is_primary, steps + 1
        FROM line, LATERAL (SELECT parent_id FROM unit WHERE unit.id = line.id OFFSET 0) up WHERE up.parent_id IS NOT NULL
    ), teams AS (
        SELECT team_id AS id FROM entry WHERE kind = 'p' AND member_id = who
        UNION
        SELECT team_id FROM line, LATERAL (SELECT team_id FROM entry WHERE kind = 'u' AND member_id = line.id OFFSET 0) e
        UNION
        SELECT team_id FROM teams, LATERAL (SELECT team_id FROM entry WHERE kind = 'g' AND member_id = teams.id OFFSET 0) e
    )
    SELECT 'u'::"char", id, is_primary, steps FROM line UNION ALL SELECT 'g'::"char", id, false, 0 FROM teams
$$;

-- What PostGraphile shows as Person.flatGroups. PL/pgSQL keeps the plan between calls.
CREATE TYPE org_node AS (id int, name text);
CREATE FUNCTION person_flat_groups(who person) RETURNS SETOF org_node LANGUAGE plpgsql STABLE ROWS 12 AS $$
BEGIN
    RETURN QUERY
    SELECT place.id, CASE place.kind
        WHEN 'u' THEN (SELECT name FROM unit WHERE unit.id = place.id)
        ELSE (SELECT name FROM team WHERE team.id = place.id) END
    FROM (SELECT DISTINCT kind, id FROM places(who.id)) place;
END
$$;
