"""The models of the wind over changing ground, and the sampling of land cover."""

from datetime import UTC, date, datetime

import numpy as np
import pytest

from tests.support.landcover import GRASS, TREES, WATER, cover_of, forest_to_the_east
from windstream.exposure import Era, gust_multiplier, standardise_by_terrain
from windstream.exposure.landcover.footprints import LOCAL_M, Fetch, effective_roughness_m
from windstream.exposure.landcover.legends import LEGENDS, CoverClass, Legend
from windstream.exposure.landcover.models import MODELS, mean_factor
from windstream.exposure.landcover.sectors import sector_exposures
from windstream.model.errors import WindstreamError
from windstream.model.events import Verdict
from windstream.model.record import Peak, Record

DEN_HELDER = 52.9


def uniform(roughness_m):
    return Fetch((0, 55_000), (roughness_m,), (1,))


def inland(model, distance_m, height_m=10):
    """Gatey's factor, measured over standard, this far from the sea. The lengths are his."""
    fetch = Fetch((0, distance_m, 200_000), (0.05, 0.003), (1, 1))
    return 1 / mean_factor(model, fetch, height_m, DEN_HELDER, open_roughness_m=0.05)


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("latitude", [52.9, 0.7, 0, -23])
def test_uniform_reference_ground_gives_one(model, latitude):
    legend = Legend("open", {1: CoverClass("open", 0.07)})
    sectors = sector_exposures(cover_of(lambda *_: 1, latitude, legend=legend, model=model), 10)
    assert [sector.direction_deg for sector in sectors] == list(range(0, 360, 30))
    for sector in sectors:
        assert sector.factors == pytest.approx((1, 1))
        assert (sector.local_roughness_m, sector.mesoscale_roughness_m) == pytest.approx((0.07, 0.07))


def test_from_sea_to_land_the_models_differ_as_gatey_describes():
    for model in ("hydra", "gryning"):
        assert inland(model, 1000) == pytest.approx(inland("deaves-harris", 1000), abs=0.04)
        assert inland(model, 5000) < 1.03
        assert inland(model, 10_000) == pytest.approx(1, abs=0.005)
    assert inland("deaves-harris", 5000) == pytest.approx(1.1, abs=0.01)
    assert inland("deaves-harris", 55_000) == pytest.approx(1.04, abs=0.015)


def test_a_mast_above_the_new_layer_still_has_the_wind_of_the_sea():
    at_sea = 1 / mean_factor("deaves-harris", uniform(0.003), 80, DEN_HELDER, open_roughness_m=0.05)
    assert inland("deaves-harris", 200, height_m=80) == pytest.approx(at_sea)
    assert inland("deaves-harris", 10_000, height_m=80) < at_sea
    slightly_smoother = Fetch((0, 100, 200, 200_000), (0.049, 0.05, 0.003), (1, 1, 1))
    assert 1 / mean_factor("deaves-harris", slightly_smoother, 80, DEN_HELDER, 0.05) == pytest.approx(at_sea)


@pytest.mark.parametrize("model", MODELS)
def test_the_hemispheres_are_alike_and_the_equator_is_no_special_case(model):
    north, south, equator, tropics = (mean_factor(model, uniform(1), 10, each) for each in (30, -30, 0, -10))
    assert north == south
    assert equator == tropics == pytest.approx(north, rel=0.03)


@pytest.mark.parametrize("model", MODELS)
def test_a_higher_mast_needs_less_and_nothing_jumps_at_the_blending_height(model):
    fetch = Fetch((0, 1000, 55_000), (0.03, 0.5), (1, 1))
    factors = [mean_factor(model, fetch, height_m, -23) for height_m in (2, 10, 59.9, 60, 250)]
    assert factors == sorted(factors, reverse=True)
    assert factors[2] == pytest.approx(factors[3], rel=0.001)


@pytest.mark.parametrize(("code", "roughness_m"), [(WATER, 0.003), (TREES, 1.5)])
def test_over_uniform_ground_the_gust_factor_is_near_that_of_the_gustiness_method(code, roughness_m):
    factors = sector_exposures(cover_of(lambda *_: code, 45), 10)[0].factors
    assert factors.gust == pytest.approx(gust_multiplier(roughness_m, 10, 20 / factors.mean), rel=0.05)


def test_a_footprint_averages_drag_whatever_the_rings():
    half_m = LOCAL_M * np.log(2)
    drag = (np.log(60 / 0.03) ** -2 + np.log(60 / 1.5) ** -2) / 2
    for fetch in (
        Fetch((0, half_m, 15_000), (0.03, 1.5), (1, 1)),
        Fetch((0, 50, half_m, 900, 15_000), (0.03, 0.03, 1.5, 1.5), (1, 1, 1, 1)),
    ):
        assert effective_roughness_m(fetch, LOCAL_M) == pytest.approx(60 * np.exp(-(drag**-0.5)))


@pytest.mark.parametrize("model", MODELS)
def test_missing_cells_are_counted_and_do_not_smooth_the_ground(model):
    def classes(north, east):
        return np.select([north > 0.04, north < -0.04], [0, 7], TREES)

    cover = cover_of(classes, model=model)
    left_out = {each.name: each for each in cover.classes if each.roughness_m is None}
    assert left_out.keys() == {"no data", "unknown class 7"}
    assert left_out["no data"].points[0] == left_out["unknown class 7"].points[6] > 0
    whole = sector_exposures(cover_of(lambda *_: TREES, model=model), 10)[0]
    for sector in sector_exposures(cover, 10):
        assert sector.factors == pytest.approx(whole.factors)
    assert sector_exposures(cover, 10)[0].mesoscale_coverage == pytest.approx(1 - np.exp(-4.5 / 3), abs=0.01)


def test_a_sector_that_is_mostly_unknown_or_too_rough_has_no_factor():
    cover = cover_of(lambda north, east: np.where(north > 0.005, 0, TREES))
    north, *_, south = sector_exposures(cover, 10)[:7]
    assert (north.factors, north.reason) == (None, "under half of the ground upwind is known")
    assert south.factors
    assert sector_exposures(cover, 3)[6].reason == "the mast is too low for ground this rough"
    assert Era(date(2000, 1, 1), 10, land_cover=cover).factors == ()


def test_gusts_are_standardised_by_their_sector_and_an_assumed_height_is_noted():
    era = Era(date(2000, 1, 1), 10, height_assumed=True, land_cover=cover_of(forest_to_the_east))
    peaks = tuple(Peak(datetime(2010, 1, 1, tzinfo=UTC), 20, Verdict.SYNOPTIC, each) for each in (90, 270))
    record, notes = standardise_by_terrain(Record(peaks, {}), [era])
    from_forest, from_grass = (peak.gust_ms for peak in record.peaks)
    assert from_forest == pytest.approx(20 * era.factors[3].gust, abs=0.01)
    assert from_forest > 20 > from_grass
    assert "by height and land cover" in notes[0]
    assert notes[1] == "The anemometer's height is assumed to be 10 m."
    with pytest.raises(WindstreamError, match="not both"):
        Era(date(2000, 1, 1), terrain=(2,), land_cover=cover_of(lambda *_: GRASS))


def test_corine_is_read_by_its_codes_and_by_its_rasters_numbers():
    corine = LEGENDS["corine"].classes
    assert sum(100 < code < 600 for code in corine) == 44
    for number, code, roughness_m in (
        (1, 111, 1),
        (6, 124, 0.05),
        (12, 211, 0.06),
        (23, 311, 1),
        (44, 523, 0.003),
    ):
        assert corine[number] == corine[code]
        assert corine[code].roughness_m == roughness_m
