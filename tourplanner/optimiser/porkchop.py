"""Solve one transfer on held dates, again and again, each time from the neighbouring solution."""

import contextlib
import math
from dataclasses import dataclass, replace

import numpy as np

from tourplanner.astro import elements
from tourplanner.astro.arrays import Floats
from tourplanner.astro.units import TIME_UNIT_DAYS
from tourplanner.bodies import Body
from tourplanner.ephemeris.base import Ephemeris
from tourplanner.mission.settings import Mission
from tourplanner.mission.values import Window
from tourplanner.optimiser.attempt import Attempt
from tourplanner.optimiser.electric.arcs import coasting_guess, easiest_end
from tourplanner.optimiser.electric.solving import verdict
from tourplanner.optimiser.electric.stages import OVERLOAD_COSTS, cheap_optimum, least_effort, overloaded
from tourplanner.optimiser.phase import Phase
from tourplanner.optimiser.single_leg import Method, solve_leg
from tourplanner.optimiser.terms import LegTerms, UnsolvedError, World
from tourplanner.optimiser.transcription import solve, solve_one

# No thrust history has a peak under its root mean square. The margin is for a lighter spacecraft than was assumed.
_HOPELESS_RMS = 1.3
_CLEARLY_OVER = 1.1  # a load that no higher price brings down to 1


def engine_cell(
    world: World, mission: Mission, leg: LegTerms, dates: tuple[float, float], neighbour: Phase | None
) -> Attempt:
    """An infeasible cell keeps its phase, whose load says how strong an engine it would take."""
    held = [replace(leg.leaving_on(dates[0]), arrive=Window(dates[1], dates[1]))]
    priced, guess, phases = (
        replace(world, overload_cost=OVERLOAD_COSTS[0]),
        coasting_guess(world, held, [dates]),
        [],
    )
    if neighbour and abs(_swept(neighbour) - _swept(guess[0])) < np.pi:
        with contextlib.suppress(UnsolvedError):
            phases = solve(priced, held, [_moved(neighbour, *dates)], warm=True)
    if not phases:
        try:
            phases = least_effort(world, held, guess)
        except UnsolvedError:
            # Far out of phase the path nearly stands still, and the elements break down. An easier case stands in.
            easier = _half_as_far_out_of_phase(world, leg, dates)
            phases = least_effort(easier, held, coasting_guess(easier, held, [dates]))
            if _rms_thrust(phases[0]) <= _HOPELESS_RMS:
                raise
        rms = _rms_thrust(phases[0])
        is_hopeless = rms > _HOPELESS_RMS
        phases = [replace(phases[0], load=rms)] if is_hopeless else cheap_optimum(world, held, phases)[1]
    if overloaded(phases) and phases[0].load < _CLEARLY_OVER:
        phases = solve(replace(world, overload_cost=OVERLOAD_COSTS[-1]), held, phases)
    return replace(verdict(mission, phases), phases=phases)


def sail_cell(
    world: World, mission: Mission, leg: LegTerms, launch_mjd: float, neighbour: Phase | None
) -> Attempt:
    """The better of the neighbour's family and the leg model's."""
    free, solutions = leg.unlimited(launch_mjd), []
    if neighbour:
        with contextlib.suppress(UnsolvedError):
            guess = _moved(neighbour, launch_mjd, launch_mjd + neighbour.flight_days)
            solutions.append(solve_one(world, free, guess.remeshed()))
    try:
        solutions.append(solve_leg(world, free, Method("sequential", mission.guess)))
    except UnsolvedError:
        if not solutions:
            raise
    phase = min(solutions, key=lambda each: each.arrive_mjd)
    if phase.flight_days > leg.flight_days[1]:
        return Attempt(
            [phase], f"it needs more than --max-leg {leg.flight_days[1]:g} days", is_infeasible=True
        )
    return Attempt([phase])


@dataclass(frozen=True)
class _OneBodyAhead(Ephemeris):
    real: Ephemeris
    body: Body
    lead_rad: float  # in mean longitude

    def states(self, body: Body, mjd: Floats) -> Floats:
        states = self.real.states(body, mjd)
        if body != self.body:
            return states
        return elements.to_state(elements.from_state(states) + self.lead_rad * np.eye(6)[5])


def _half_as_far_out_of_phase(world: World, leg: LegTerms, dates: tuple[float, float]) -> World:
    target = elements.from_state(world.ephemeris.state(leg.target.body, dates[1]))
    _, lead = easiest_end(leg.origin_elements(world.ephemeris, dates[0]), target, dates[1] - dates[0])
    return replace(world, ephemeris=_OneBodyAhead(world.ephemeris, leg.target.body, -lead / 2))


def _rms_thrust(phase: Phase) -> float:
    return math.sqrt(np.diff(phase.mesh) @ np.vecdot(phase.thrusts, phase.thrusts))


def _swept(phase: Phase) -> float:
    return float(phase.states[-1, 5] - phase.states[0, 5])


def _moved(phase: Phase, depart_mjd: float, arrive_mjd: float) -> Phase:
    """To other dates, with the longitude moved on as far as the first orbit would take it."""
    moved = phase.retimed(arrive_mjd - depart_mjd)
    lead = phase.states[0, 0] ** -1.5 * (depart_mjd - phase.depart_mjd) / TIME_UNIT_DAYS
    return replace(
        moved, depart_mjd=depart_mjd, arrive_mjd=arrive_mjd, states=moved.states + lead * np.eye(6)[5]
    )
