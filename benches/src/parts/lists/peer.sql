-- Every advantage for the peer: values in lower case and in the person's own row, sort keys worked out ahead, the deep
-- lists stored whole, and a covering index for each filter in each order. Nothing here has to be kept up by a write.
CREATE EXTENSION pg_trgm;
CREATE TABLE staff AS
    SELECT detail.*, superior_id IS NOT NULL AS has_manager, id IN (SELECT superior_id FROM person) IS TRUE AS leads
    FROM detail JOIN person USING (id) ORDER BY id;

CREATE FUNCTION members(units int[], teams int[]) RETURNS SETOF int LANGUAGE sql AS $$
    WITH RECURSIVE nested AS (
        SELECT unnest(teams) AS id UNION SELECT member_id FROM entry JOIN nested ON kind = 'g' AND team_id = nested.id
    ), below AS (
        SELECT unnest(units) AS id UNION SELECT member_id FROM entry JOIN nested ON kind = 'u' AND team_id = nested.id
        UNION SELECT unit.id FROM unit JOIN below ON parent_id = below.id
    )
    SELECT person_id FROM membership JOIN below ON unit_id = below.id
    UNION SELECT member_id FROM entry JOIN nested ON kind = 'p' AND team_id = nested.id
$$;
CREATE TABLE reach AS
    WITH RECURSIVE line AS (
        SELECT id FROM person WHERE superior_id = 2 UNION SELECT person.id FROM person JOIN line ON superior_id = line.id
    ), tops (top, id) AS (
        SELECT 'line', id FROM line
        UNION ALL SELECT 'group', members('{}', '{3}')
        UNION ALL SELECT 'unit', members('{12}', '{}')
        UNION ALL SELECT 'grant', members('{12}', '{3, 7}')
    )
    SELECT top, id, name_key, updated FROM tops JOIN staff USING (id);

CREATE INDEX ON staff USING gin (words gin_trgm_ops);
DO $$
DECLARE
    sort text;
    lead text;
BEGIN
    FOREACH sort IN ARRAY ARRAY['id', 'name_key, id', 'updated, id'] LOOP
        EXECUTE format('CREATE INDEX ON reach (top, %s)', sort);
        EXECUTE format('CREATE INDEX ON staff (%s) INCLUDE (updated, words)', sort);
        FOREACH lead IN ARRAY ARRAY[
            'title', 'location', 'tag', 'cost_centre', 'external', 'has_manager', 'has_manager, leads', 'location, tag'
        ] LOOP
            EXECUTE format('CREATE INDEX ON staff (%s, %s)', lead, sort);
        END LOOP;
    END LOOP;
END
$$;
