"""Turn a sequence and the mission's settings into the terms of each leg."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from tourplanner.astro.time import iso_date
from tourplanner.astro.units import YEAR_DAYS
from tourplanner.bodies import PLANETS
from tourplanner.ephemeris.planets import check_covered
from tourplanner.errors import InputError
from tourplanner.mission.settings import Mission, launch_window, leg_limits_days
from tourplanner.mission.spacecraft import integrates_swingbys, min_altitude_km
from tourplanner.mission.values import Window
from tourplanner.optimiser.terms import ANY_DATE, LegTerms
from tourplanner.tours import Encounter, Stop, Tour

_DATE_ROUNDING_DAYS = 1e-6
_PASSING = (Encounter.FLYBY, Encounter.SWINGBY)


def terms_of(tour: Tour, mission: Mission) -> list[LegTerms]:
    """Raises `InputError` for a tour that makes no sense under these settings."""

    def held(mjd: float | None) -> Window:
        return Window(mjd, mjd) if mission.fix_dates and mjd is not None else ANY_DATE

    if mission.objective == "deflection":
        raise InputError("--objective deflection is for 'tour deflect'. Choose mass, time or payload.")
    stops = [replace(tour.stops[0], encounter=Encounter.RENDEZVOUS), *map(_with_one_flyby_date, tour.visits)]
    for stop in stops:
        if fault := _fault_of(stop, mission, is_last=stop is stops[-1]):
            raise InputError(f"Tour {tour.id}, {stop.body.label}: {fault}")
    terms = [
        LegTerms(origin, target, held(origin.depart_mjd), held(target.arrive_mjd), leg_limits_days(mission))
        for origin, target in pairwise(stops)
    ]
    terms[0] = replace(
        terms[0], depart=_launch(tour, mission), is_launch=True, excess_km_s=mission.v_infinity
    )
    for index, thrust_n in enumerate(mission.leg_thrust[: len(terms)]):
        terms[index] = replace(terms[index], thrust_share=thrust_n / (mission.thrust or thrust_n))
    terms[-1] = replace(terms[-1], arrival_excess_km_s=mission.arrival_v_infinity)
    if terms[0].depart.first_mjd >= min(leg.arrive.last_mjd for leg in terms):
        raise InputError(
            f"Tour {tour.id}: --launch is after a date that --fix-dates holds. Change one of them."
        )
    for index, (leg, after) in enumerate(pairwise(terms[:])):
        if leg.target.encounter in _PASSING:
            terms[index + 1] = replace(after, min_altitude_km=min_altitude_km(mission, leg.target.body.label))
            continue
        terms[index + 1] = replace(after, stay_days=mission.stay)
        latest_mjd = after.depart.last_mjd - mission.stay
        if latest_mjd < leg.arrive.first_mjd - _DATE_ROUNDING_DAYS:
            raise InputError(
                f"Tour {tour.id}, {leg.target.body.label}: the stay from {iso_date(leg.arrive.first_mjd)} is under "
                f"--stay {mission.stay:g} days. Move a date, or lower --stay."
            )
        if leg.arrive == ANY_DATE:
            terms[index] = replace(terms[index], arrive=Window(-math.inf, latest_mjd))
    return terms


def following(leg: LegTerms, previous_arrival_mjd: float) -> LegTerms:
    """The terms of a leg on its own, once the one before it is settled."""
    earliest_mjd = min(max(leg.depart.first_mjd, previous_arrival_mjd + leg.stay_days), leg.depart.last_mjd)
    return replace(leg, depart=Window(earliest_mjd, leg.depart.last_mjd))


def has_swingbys(terms: Sequence[LegTerms]) -> bool:
    return any(leg.target.encounter == Encounter.SWINGBY for leg in terms)


def longest_days(mission: Mission) -> float:
    return math.inf if mission.years is None else mission.years * YEAR_DAYS


def _with_one_flyby_date(stop: Stop) -> Stop:
    if stop.encounter not in _PASSING:
        return stop
    mjd = stop.depart_mjd if stop.arrive_mjd is None else stop.arrive_mjd
    return replace(stop, arrive_mjd=mjd, depart_mjd=mjd)


def _fault_of(stop: Stop, mission: Mission, is_last: bool) -> str:
    if stop.encounter == Encounter.SWINGBY:
        if stop.body.label not in PLANETS or is_last:
            return (
                "a swing-by needs a planet, and a leg after it. Write 'flyby', which does not bend the path."
            )
        if integrates_swingbys(mission) and mission.fix_dates:
            return (
                "an integrated swing-by takes a time of its own. "
                "Drop --fix-dates, or use --dynamics two-body without --integrate-swingbys."
            )
        if mission.integrate_swingbys and stop.body.orbit:
            return (
                "this planet is the catalogue's own, and the real one would pull. Drop --integrate-swingbys."
            )
    if (
        is_last
        and mission.capture_orbit
        and (stop.body.label not in PLANETS or stop.encounter != Encounter.RENDEZVOUS)
    ):
        return "--capture-orbit needs a rendezvous with a planet at the end. Drop it, or change the last row."
    if mission.dynamics == "n-body":
        if stop.body.label in PLANETS and stop.body.orbit:
            return (
                "this planet is the catalogue's own, and the real ones would pull. Use --dynamics two-body."
            )
        if stop.body.label in PLANETS and stop.encounter == Encounter.FLYBY:
            return "a flyby goes through the centre of this planet. Use --dynamics two-body."
        if stop.encounter == Encounter.ORBIT and not is_last:
            return "a stay on its orbit is a two-body coast. End the tour there, or use --dynamics two-body."
    return ""


def _launch(tour: Tour, mission: Mission) -> Window:
    window = launch_window(mission)
    if window is None:
        if tour.launch_mjd is None:
            raise InputError(
                f"Tour {tour.id} has no launch date. Give one under 'depart' in its first row, or with --launch."
            )
        window = Window(tour.launch_mjd, tour.launch_mjd)
    for mjd in window:
        check_covered(mjd)
    return window
