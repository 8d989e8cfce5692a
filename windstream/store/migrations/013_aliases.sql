-- Several ids for one station. Reports, decisions and edits stay under the id that they came with.

-- What files and lists have said: `alias` is another id of `station`.
CREATE TABLE alias_links (
    alias   text COLLATE "C" NOT NULL,
    station text COLLATE "C" NOT NULL,
    CONSTRAINT alias_links_key PRIMARY KEY (alias, station)
);

-- What operators have said. The latest edit of an alias holds, and outranks its links.
CREATE TABLE alias_edits (
    alias      text COLLATE "C" NOT NULL,
    station    text COLLATE "C",  -- NULL: the id is a station of its own
    who        text NOT NULL,
    why        text NOT NULL,
    decided_at timestamptz NOT NULL,
    CONSTRAINT alias_edits_key PRIMARY KEY (alias, decided_at)
);

CREATE TRIGGER alias_edits_are_append_only BEFORE UPDATE OR DELETE ON alias_edits
    FOR EACH STATEMENT EXECUTE FUNCTION refuse_change();

-- The aliases in force, derived from the two tables above. No `station` here is itself an alias.
CREATE TABLE aliases (
    alias   text COLLATE "C" CONSTRAINT aliases_key PRIMARY KEY,
    station text COLLATE "C" NOT NULL,
    lent    text[] NOT NULL DEFAULT '{}'  -- the columns of `stations` that the station took from this alias
);
CREATE INDEX aliases_by_station ON aliases (station);

-- The ids under which a station's data is filed: its own and its aliases. An alias has none.
CREATE FUNCTION filed_ids(wanted text) RETURNS TABLE (filed_id text) LANGUAGE sql STABLE AS $$
    SELECT wanted WHERE NOT EXISTS (SELECT FROM aliases WHERE alias = wanted)
    UNION ALL
    SELECT alias FROM aliases WHERE station = wanted
$$;

-- The station that an id stands for.
CREATE FUNCTION main_id(given text) RETURNS text LANGUAGE sql STABLE AS $$
    SELECT coalesce((SELECT station FROM aliases WHERE alias = given), given)
$$;
