CREATE TABLE orgline_format (format integer NOT NULL);

-- Every append updates its tenant's row here, and so waits for the one before it to commit:
-- revisions become visible in order and without gaps.
CREATE TABLE orgline_heads (
    tenant text PRIMARY KEY,
    revision bigint NOT NULL,
    hash bytea NOT NULL
) WITH (fillfactor = 20);

CREATE TABLE orgline_records (
    tenant text COLLATE "C" NOT NULL,
    revision bigint NOT NULL,
    record bytea NOT NULL,
    PRIMARY KEY (tenant, revision)
);

CREATE TABLE orgline_entries (
    kind text COLLATE "C" NOT NULL,
    key bytea NOT NULL,
    value bytea NOT NULL,
    PRIMARY KEY (kind, key)
);

-- ANALYZE would copy sample values, personal data among them, into pg_statistic.
ALTER TABLE orgline_records ALTER record SET STATISTICS 0;
ALTER TABLE orgline_entries ALTER value SET STATISTICS 0;

-- One batch, in one statement and so in one round trip.
CREATE FUNCTION orgline_commit(
    sender text, reserved boolean,
    chain text, old_revision bigint, old_hash bytea, new_hash bytea, records bytea[],
    replaced_revisions bigint[], replacements bytea[],
    kinds text[], keys bytea[], new_values bytea[], conditional boolean[], old_values bytea[]
) RETURNS void LANGUAGE plpgsql AS $$
DECLARE
    edit record;
BEGIN
    IF chain IS NOT NULL THEN
        IF NOT reserved THEN
            PERFORM pg_advisory_xact_lock_shared('orgline_heads'::regclass::oid::integer, hashtext(chain));
        END IF;
        IF old_revision = 0 THEN
            INSERT INTO orgline_heads VALUES (chain, 0, old_hash) ON CONFLICT DO NOTHING;
        END IF;
        IF cardinality(records) + cardinality(keys) = 0 THEN
            PERFORM FROM orgline_heads WHERE tenant = chain AND revision = old_revision AND hash = old_hash;
        ELSE
            UPDATE orgline_heads SET revision = revision + cardinality(records), hash = new_hash
            WHERE tenant = chain AND revision = old_revision AND hash = old_hash;
        END IF;
        IF NOT FOUND THEN
            RAISE 'the head has moved' USING ERRCODE = 'OL001';
        END IF;
        INSERT INTO orgline_records
        SELECT chain, old_revision + place, bytes FROM unnest(records) WITH ORDINALITY AS appended (bytes, place);
        FOR place IN 1 .. cardinality(replacements) LOOP
            UPDATE orgline_records SET record = replacements[place]
            WHERE tenant = chain AND revision = replaced_revisions[place];
        END LOOP;
    END IF;

    FOR edit IN
        SELECT * FROM unnest(kinds, keys, new_values, conditional, old_values) AS edits (kind, key, value, checked, held)
    LOOP
        IF edit.checked THEN
            -- Inserting claims a missing key, and locking a present one, until the transaction ends.
            IF edit.held IS NULL THEN
                INSERT INTO orgline_entries VALUES (edit.kind, edit.key, coalesce(edit.value, '')) ON CONFLICT DO NOTHING;
            ELSE
                PERFORM FROM orgline_entries WHERE kind = edit.kind AND key = edit.key AND value = edit.held FOR UPDATE;
            END IF;
            IF NOT FOUND THEN
                RAISE 'the entry has changed' USING ERRCODE = 'OL002';
            END IF;
            CONTINUE WHEN edit.held IS NULL AND edit.value IS NOT NULL;
        END IF;
        IF edit.value IS NULL THEN
            DELETE FROM orgline_entries WHERE kind = edit.kind AND key = edit.key;
        ELSE
            INSERT INTO orgline_entries VALUES (edit.kind, edit.key, edit.value)
            ON CONFLICT (kind, key) DO UPDATE SET value = excluded.value;
        END IF;
    END LOOP;

    IF cardinality(records) > 0 OR 'meta' = ANY (kinds) THEN
        PERFORM pg_notify('orgline', sender);
    END IF;
END
$$;
