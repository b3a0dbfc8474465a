"""Decide whether a flight is verified."""

import math
from dataclasses import replace

import numpy as np

from tourplanner.astro.arrays import Floats
from tourplanner.bodies import PLANETS
from tourplanner.ephemeris.base import Ephemeris
from tourplanner.ephemeris.planets import SYSTEMS
from tourplanner.ephemeris.swingby import centre_of, payload_kg
from tourplanner.mission.settings import Mission
from tourplanner.mission.spacecraft import integrates_swingbys, min_altitude_km
from tourplanner.tours import Encounter, Flight, LegCheck, LegPath, Stop, leg_name
from tourplanner.verifier import measures, rules
from tourplanner.verifier.flight import coast, fly
from tourplanner.verifier.forces import drive_of
from tourplanner.verifier.meetings import Gap, gap_between, gap_from_body, gap_from_orbit
from tourplanner.verifier.swingbys import pass_between

MAX_MISS_KM, MAX_MISS_M_S = 1000.0, 1.0


def verify_flight(flight: Flight, ephemeris: Ephemeris, mission: Mission) -> Flight:
    """The flight with a fresh check of each leg. It keeps a reason for failure that it already has."""
    stops = flight.tour.stops
    legs = zip(flight.paths, stops, stops[1:], (None, *flight.paths), (*flight.paths[1:], None), strict=False)
    checks = []
    for index, (path, origin, target, before, after) in enumerate(legs):
        check = check_leg(path, origin, target, ephemeris, mission, before, is_last=index + 2 == len(stops))
        if not check.fault and target.encounter == Encounter.SWINGBY:
            check = _with_swingby(check, path, after, target, ephemeris, mission)
        if not check.fault and rules.is_over_leg_thrust(path, index, mission):
            check = replace(check, fault="its thrust is over --leg-thrust")
        checks.append(check)
    flight = judged(flight, checks)
    return replace(flight, payload_kg=_payload_kg(flight, mission))


def _with_swingby(
    check: LegCheck, path: LegPath, after: LegPath | None, stop: Stop, ephemeris: Ephemeris, mission: Mission
) -> LegCheck:
    if after is None or rules.form_fault(after) or stop.body.label not in PLANETS:
        return replace(check, fault="no sound leg follows it past a planet")
    (km, m_s), altitude_km = pass_between(path, after, stop.body, ephemeris, mission)
    least_km, fault = min_altitude_km(mission, stop.body.label), ""
    if not (km <= MAX_MISS_KM and m_s <= MAX_MISS_M_S):
        fault = f"its swing-by ends {km:,.0f} km and {m_s:,.2f} m/s from the start of the next leg"
    elif not altitude_km >= least_km:
        fault = f"its swing-by needs an altitude of {altitude_km:,.1f} km, under --min-altitude {least_km:g}"
    return replace(
        check,
        miss_km=max(check.miss_km, km),
        miss_m_s=max(check.miss_m_s, m_s),
        fault=fault,
        altitude_km=altitude_km,
    )


def _payload_kg(flight: Flight, mission: Mission) -> float | None:
    planet = flight.tour.stops[-1].body.label
    if mission.capture_orbit is None or not flight.verified or planet not in PLANETS:
        return None
    squared = flight.checks[-1].relative_km_s ** 2
    if mission.dynamics == "n-body":
        squared -= 2 * SYSTEMS[planet].gm_km3_s2 / SYSTEMS[planet].influence_km
    return float(payload_kg(mission, planet, flight.final_mass_kg, squared))


def judged(flight: Flight, checks: list[LegCheck]) -> Flight:
    faults = [
        f"{leg_name(flight.tour, index)}: {check.fault}" for index, check in enumerate(checks) if check.fault
    ]
    if len(flight.paths) != len(flight.tour.visits):
        faults.append(
            f"the itinerary has {len(flight.tour.visits)} legs and the trajectory {len(flight.paths)}"
        )
    return replace(flight, checks=tuple(checks), reason=flight.reason or next(iter(faults), ""))


def check_leg(
    path: LegPath,
    origin: Stop,
    target: Stop,
    ephemeris: Ephemeris,
    mission: Mission,
    before: LegPath | None,
    *,
    is_last: bool = False,
) -> LegCheck:
    """`before` is the previous leg, or None for the launch."""
    has_engine = mission.thrust is not None
    if fault := rules.form_fault(path) or (
        rules.engine_fault(path) if has_engine else rules.sail_fault(path)
    ):
        return LegCheck(math.nan, math.nan, fault)
    drive = drive_of(mission)
    flown = fly(path, drive, with_planets=mission.dynamics == "n-body")
    is_swingby = target.encounter == Encounter.SWINGBY and target.body.label in PLANETS
    target_state = ephemeris.state(centre_of(target.body) if is_swingby else target.body, path.mjd[-1])
    if is_swingby and integrates_swingbys(mission):  # the pass starts from the last row
        arrival = gap_between(flown[-1, :6], path.states[-1])
    else:
        arrival = _arrival_gap(flown[-1, :6], target, target_state, mission, is_last)
    check = LegCheck(
        *arrival,
        peak_slew_deg_day=math.nan if has_engine else measures.peak_slew_deg_day(path.mjd, path.controls),
        closest_sun_au=min(
            measures.closest_au(path.mjd, flown), _closest_in_stay_au(origin, ephemeris, before, path)
        ),
        delta_v_km_s=measures.delta_v_km_s(path, flown, drive),
        relative_km_s=gap_between(flown[-1, :6], target_state).m_s / 1000,
    )
    gaps = {
        "it starts {} from where it should": _departure_gap(path, origin, ephemeris, mission, before),
        "it misses its target by {}": arrival,
        "its rows stray {} from the path that its control flies": gap_between(flown[:, :6], path.states),
    }
    faults = list(rules.date_faults(path, origin, target, mission, is_launch=before is None))
    faults += [
        words.format(f"{km:,.0f} km and {m_s:,.2f} m/s")
        for words, (km, m_s) in gaps.items()
        if not (km <= MAX_MISS_KM and m_s <= MAX_MISS_M_S)
    ]
    faults += rules.mass_faults(path, flown[:, 6], mission, before)
    faults += rules.limit_faults(
        path, check, mission, before if origin.encounter == Encounter.FLYBY else None
    )
    return replace(check, fault=next(iter(faults), ""))


def _departure_gap(
    path: LegPath, origin: Stop, ephemeris: Ephemeris, mission: Mission, before: LegPath | None
) -> Gap:
    if before is not None and origin.encounter == Encounter.SWINGBY:
        return Gap(0.0, 0.0)  # checked with the leg before
    if before is not None and origin.encounter != Encounter.RENDEZVOUS:
        return gap_between(path.states[0], coast(before.states[-1], np.r_[before.mjd[-1], path.mjd[0]])[-1])
    excess_km_s = mission.v_infinity if before is None else 0
    return gap_from_body(
        path.states[0], origin.body, ephemeris.state(origin.body, path.mjd[0]), mission, excess_km_s
    )


def _closest_in_stay_au(origin: Stop, ephemeris: Ephemeris, before: LegPath | None, path: LegPath) -> float:
    if before is None or not path.mjd[0] > before.mjd[-1]:
        return math.inf
    mjd = np.linspace(before.mjd[-1], path.mjd[0], 2 + int((path.mjd[0] - before.mjd[-1]) / 5))
    if origin.encounter != Encounter.ORBIT:
        return measures.closest_au(mjd, ephemeris.states(origin.body, mjd))
    return measures.closest_au(mjd, coast(before.states[-1], mjd))


def _arrival_gap(state: Floats, target: Stop, target_state: Floats, mission: Mission, is_last: bool) -> Gap:
    if target.encounter == Encounter.ORBIT:
        return gap_from_orbit(state, target_state)
    if target.encounter in (Encounter.FLYBY, Encounter.SWINGBY):
        return Gap(gap_between(state, target_state).km, 0.0)
    return gap_from_body(
        state, target.body, target_state, mission, mission.arrival_v_infinity if is_last else 0
    )
