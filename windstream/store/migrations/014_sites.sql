-- Sites: the places that operators are warned about. Whoever writes a site's alerts first locks its row.

-- `content` is the whole of windstream.model.sites.Site. The other columns repeat what queries choose by.
CREATE TABLE sites (
    name       text COLLATE "C" CONSTRAINT sites_key PRIMARY KEY,
    warning_ms float8 NOT NULL,
    south      float8 NOT NULL,  -- a box that holds every station in reach
    north      float8 NOT NULL,
    west       float8 NOT NULL,
    east       float8 NOT NULL,
    content    jsonb NOT NULL
);
CREATE INDEX sites_by_warning ON sites (warning_ms);

-- Every change to a site. `before` is null for a new site, and `after` for a removed one.
CREATE TABLE site_edits (
    id      bigint GENERATED ALWAYS AS IDENTITY CONSTRAINT site_edits_key PRIMARY KEY,
    site    text COLLATE "C" NOT NULL,
    made_at timestamptz NOT NULL,
    who     text NOT NULL,
    why     text NOT NULL,
    before  jsonb,
    after   jsonb
);
CREATE INDEX site_edits_by_site ON site_edits (site, id);

ALTER TABLE alerts ADD COLUMN site text COLLATE "C";
CREATE INDEX alerts_by_site ON alerts (site, last_time) WHERE site IS NOT NULL;
ALTER TABLE silences ADD COLUMN site text COLLATE "C";
