"""The published cases for engines and swing-bys, run from examples/."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import tourplanner
from tourplanner.astro.time import iso_date
from tourplanner.tours import Encounter

pytestmark = pytest.mark.validation

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"


def verified(example, sequence=None, **settings):
    folder = EXAMPLES / example
    flight = tourplanner.optimise(
        sequence or folder / "sequence.csv", folder / "mission.toml", **settings
    ).flights[0]
    assert flight.verified, flight.reason
    tour = flight.tour
    print(
        f"{example}: {flight.final_mass_kg:.2f} kg, {iso_date(tour.launch_mjd)} + {tour.duration_days:.1f} days"
    )
    for stop, check in zip(tour.visits, flight.checks, strict=True):
        if stop.encounter == Encounter.SWINGBY:
            print(
                f"  {stop.body.label}: {iso_date((stop.arrive_mjd + stop.depart_mjd) / 2)}, {check.altitude_km:.0f} km"
            )
    return flight


@pytest.mark.parametrize(
    ("example", "published_kg"),
    [
        ("mars-2031", 369.06),
        ("mars-2037", 245.10),
        ("mars-solar-electric", 198.78),
        ("apophis-electric", 46.58),
    ],
)
def test_gaspardino_transfers(example, published_kg):
    flight = verified(example)
    assert flight.paths[0].mass_kg[0] - flight.final_mass_kg <= 1.03 * published_kg
    assert verified(example, on_spheres=False).final_mass_kg < flight.final_mass_kg


def test_gaspardino_mars_map_has_five_windows():
    run = tourplanner.porkchop(
        "Earth", "Mars", EXAMPLES / "mars-porkchop" / "mission.toml", dynamics="n-body"
    )
    table = run.porkchop_frame()
    launches = np.unique(table[table.status == "feasible"].launch_mjd)
    best = run.flights[0]
    print(table.status.value_counts().to_dict())
    print(f"best: {2000 - best.final_mass_kg:.2f} kg from {iso_date(best.tour.launch_mjd)}")
    assert 1 + np.sum(np.diff(launches) > 200) == 5
    assert np.mean(table.status == "failed") < 0.01
    assert best.verified
    assert 2000 - best.final_mass_kg <= 1.03 * 270.5  # the best published under the planets' pull


@pytest.fixture
def gtoc4(shared_data):
    return [shared_data / "gtoc" / "gtoc4_problem_data.txt", EXAMPLES / "gtoc4-jena-49" / "earth.csv"]


@pytest.mark.parametrize(
    ("name", "least_kg"),
    [("jena-49", 519.9), ("johnson-45", 505), ("johnson-46", 500), ("moscow-44", 553.46)],
)
def test_gtoc4_tours(gtoc4, name, least_kg):
    flight = verified(f"gtoc4-{name}", catalogue=gtoc4)
    assert flight.final_mass_kg >= least_kg
    assert flight.tour.duration_days <= 3652.5 + 1e-6


def test_gtoc4_johnson_45_without_its_rendezvous(gtoc4, tmp_path):
    path = tmp_path / "sequence.csv"
    path.write_text(
        (EXAMPLES / "gtoc4-johnson-45" / "sequence.csv").read_text().replace("rendezvous", "flyby")
    )
    assert verified("gtoc4-johnson-45", path, catalogue=gtoc4).final_mass_kg >= 505


def test_an_electric_search_predicts_its_propellant():
    run = tourplanner.search(EXAMPLES / "electric-search" / "mission.toml", optimise=20)
    launch_kg = run.mission.mass
    assert all(flight.verified for flight in run.flights)
    ratios = [
        (launch_kg - flight.final_mass_kg) / (launch_kg - tour.stops[-1].mass_kg)
        for flight, tour in zip(run.flights, run.candidates, strict=False)
    ]
    print(
        f"{len(run.candidates[0].asteroids)} asteroids; flown over predicted propellant:", np.round(ratios, 3)
    )
    assert ratios == pytest.approx(np.ones(20), abs=0.05)


def test_vasile_mercury():
    flight = verified("mercury")
    print(f"payload {flight.payload_kg:.2f} kg")
    assert flight.final_mass_kg >= 1011


@pytest.mark.parametrize(
    ("example", "published_kg"), [("mercury-soyuz", 1030.1), ("mercury-soyuz-power", 1042.3)]
)
def test_vasile_soyuz_with_coasts_and_integrated_swingbys(example, published_kg):
    assert verified(example).final_mass_kg == pytest.approx(published_kg, rel=0.02)


def test_vasile_soyuz_under_n_body_lacks_thrust_to_venus_and_is_told_so():
    folder = EXAMPLES / "mercury-soyuz"
    run = tourplanner.optimise(folder / "sequence.csv", folder / "mission.toml", dynamics="n-body")
    print(run.flights[0].reason)
    assert run.flights[0].reason.startswith("leg 1 (Earth to Venus)")
    assert "it needs 0.175" in run.flights[0].reason


@pytest.mark.parametrize("thrust_n", [0.176, 0.21])
def test_vasile_soyuz_under_n_body_with_more_thrust_to_venus(thrust_n):
    flight = verified("mercury-soyuz", dynamics="n-body", leg_thrust=[thrust_n])
    assert flight.final_mass_kg == pytest.approx(1030.1, rel=0.02)


def test_vasile_soyuz_cannot_reach_venus_on_its_published_thrust_and_dates(sequence_file):
    path = sequence_file("Earth,,,2010-07-23", "Venus,flyby,2010-11-28,")
    mission = tourplanner.Mission(thrust=0.17, isp=3200, mass=1316.8, v_infinity=1.8, fix_dates=True)
    for coast, needed in ((0, "0.19"), (30, "0.20")):
        assert (
            f"it needs {needed}"
            in tourplanner.optimise(path, replace(mission, coast=coast)).flights[0].reason
        )


def test_a_swingby_beats_the_direct_way_to_an_asteroid():
    folder = EXAMPLES / "asteroid-swingby"
    direct, assisted = (
        verified("asteroid-swingby", folder / name) for name in ("direct.csv", "sequence.csv")
    )
    assert assisted.final_mass_kg > direct.final_mass_kg + 10
