"""Which part of a station's record to analyse, and at which exposure."""

from typing import Annotated

from windstream.model.options import Flags, Options, Until, one_of, option, parsed_by

_BASES = {"terrain": "terrain", "gustiness": "gustiness", "true": "terrain", "false": None}


class RecordOptions(Options):
    end: Until = None
    standardise: Annotated[
        str | None,
        parsed_by(_BASES.get),
        one_of(_BASES),
        option("Correct the gusts to 10 m over open ground, by height and terrain or by gust factors."),
        Flags(
            standardise=("terrain", "Correct the gusts to 10 m over open ground, by height and terrain."),
            standardise_by_gustiness=(
                "gustiness",
                "The same, but with the roughness that gust factors show.",
            ),
        ),
    ] = None
