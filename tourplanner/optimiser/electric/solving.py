"""The best trajectory of an engine along a sequence."""

import contextlib
import math
from collections.abc import Sequence
from dataclasses import replace
from typing import cast

import numpy as np

from tourplanner.astro.units import TIME_UNIT_DAYS
from tourplanner.mission.settings import Mission
from tourplanner.optimiser.attempt import Attempt
from tourplanner.optimiser.continuation import realised
from tourplanner.optimiser.electric.arcs import coasting_guess
from tourplanner.optimiser.electric.payload import Payload
from tourplanner.optimiser.electric.stages import (
    OVERLOAD_COSTS,
    cheap_optimum,
    least_effort,
    optimum,
    overloaded,
    within_limit,
    worst_load,
)
from tourplanner.optimiser.electric.timings import modelled_dates, timings
from tourplanner.optimiser.electric.windows import WINDOW_LEGS, slide
from tourplanner.optimiser.phase import Phase
from tourplanner.optimiser.refinement import refine
from tourplanner.optimiser.schedule import has_swingbys, longest_days
from tourplanner.optimiser.swingby.starts import joined_chains
from tourplanner.optimiser.terms import Goal, LegTerms, OutOfTimeError, UnsolvedError, World

_MOST_STARTS, _FAR_BEHIND = 5, 1.3
_UNTIMED_STRETCH = 1.5
_HOPELESS_LOAD = 1.03  # a finer mesh gains less than this
_OVER_FASTEST = 1.0001

Solved = tuple[World, list[Phase]]


def solve_tour(world: World, mission: Mission, terms: Sequence[LegTerms]) -> Attempt:
    """Time is free propellant, so the mass has an optimum only within some limit. Failing one, the sequence sets it."""
    world = engine_world(world, mission)
    if mission.objective == "payload":
        world = replace(world, goal=Goal.PAYOFF, payoff=Payload(mission, terms[-1].target.body))
    is_open = world.goal != Goal.TIME and math.isinf(
        min(world.longest_days, terms[-1].flight_days[1], terms[-1].arrive.last_mjd)
    )
    try:
        if not is_open:
            return finished(mission, terms, *best_start(world, mission, terms))
        days, warnings = _own_duration(world, terms)
        world = replace(world, longest_days=days + mission.slack)
        with contextlib.suppress(UnsolvedError):
            solved = best_start(world, mission, terms)
            if not overloaded(solved[1]):
                return replace(finished(mission, terms, *solved), warnings=warnings)
        return _as_fast_as_it_can(world, mission, terms)
    except UnsolvedError as error:
        return Attempt(reason=f"{error}{' within --dry-mass' * (world.least_mass > 0)}")
    except OutOfTimeError:
        return Attempt(reason="the tour ran out of time; raise --time-limit")


def engine_world(world: World, mission: Mission) -> World:
    goal = Goal.TIME if mission.objective == "time" else Goal.MASS
    # Where the goal is the mass, it either clears the floor or shows by how much it cannot.
    floor = mission.dry_mass / cast(float, mission.mass) if goal == Goal.TIME else 0.0
    return replace(
        world, goal=goal, longest_days=longest_days(mission), least_mass=floor, coast_days=mission.coast
    )


def best_start(world: World, mission: Mission, terms: Sequence[LegTerms]) -> Solved:
    """The best coarse solution in the simplified world, returned with the real one at the same price."""
    simple, failure = world.simplified(), UnsolvedError("no first guess could be joined up")
    starts = joined_chains(simple, terms) if has_swingbys(terms) else []
    solutions: list[Solved] = []
    for dates in [] if starts else timings(simple, terms):
        for extra_turns in (0, 1) if len(terms) == 1 and dates[0][1] - dates[0][0] > 700 else (0,):
            try:
                starts.append(least_effort(simple, terms, coasting_guess(simple, terms, dates, extra_turns)))
            except UnsolvedError as error:
                failure = error
    # Guesses that led to one solution count once.
    by_promise = {float(f"{_promise(world, phases):.4g}"): phases for phases in starts}
    for promise in sorted(by_promise)[:_MOST_STARTS]:
        is_safe = any(not overloaded(phases) for _, phases in solutions)
        if is_safe and promise > _FAR_BEHIND * min(by_promise):
            break
        try:
            priced, phases = _from_start(
                simple, mission, terms, by_promise[promise], persistent=not solutions
            )
            # A higher price will only make it worse.
            if (
                not is_safe
                or shortfall(world, phases)[1] < min(shortfall(world, each) for _, each in solutions)[1]
            ):
                solutions.append(within_limit(priced, terms, phases))
        except UnsolvedError as error:
            failure = error
    if not solutions:
        raise failure
    priced, phases = min(solutions, key=lambda solved: shortfall(world, solved[1]))
    return replace(world, overload_cost=priced.overload_cost), phases


def finished(mission: Mission, terms: Sequence[LegTerms], world: World, phases: list[Phase]) -> Attempt:
    """Bring a coarse solution into the real world, and refine it; or say what it lacks."""
    if worst_load(phases) < _HOPELESS_LOAD:
        phases = realised(world, terms, phases)
        # A finer mesh can find that excess thrust pays after all, so the price may have to rise again.
        for _ in OVERLOAD_COSTS:
            world, phases = within_limit(world, terms, phases)
            if worst_load(phases) >= _HOPELESS_LOAD:
                break
            phases = refine(world, terms, phases)
            if not overloaded(phases) or world.overload_cost == OVERLOAD_COSTS[-1]:
                break
    return verdict(mission, phases)


def verdict(mission: Mission, phases: list[Phase]) -> Attempt:
    worst = int(np.argmax([phase.load / phase.limit for phase in phases]))
    if overloaded(phases):
        needed_n, limit_n = np.multiply(
            [phases[worst].load, phases[worst].limit], cast(float, mission.thrust)
        )
        reason = f"within these dates and limits it needs {needed_n:.4g} N, over its limit of {limit_n:g} N"
        return Attempt([], reason, worst, is_infeasible=True)
    masses_kg = [phase.full_states[-1, 6] * cast(float, mission.mass) for phase in phases]
    if masses_kg[-1] < mission.dry_mass * (1 - 1e-9):
        reason = f"the propellant runs out; the tour ends with {masses_kg[-1]:,.1f} kg, "
        reason += f"under --dry-mass {mission.dry_mass:g}"
        return Attempt(
            phases, reason, int(np.argmax(np.less(masses_kg, mission.dry_mass))), is_infeasible=True
        )
    return Attempt(phases)


def shortfall(world: World, phases: Sequence[Phase]) -> tuple[float, float]:
    """For ranking solutions: the thrust that is missing, and then the goal."""
    overload = worst_load(phases) if overloaded(phases) else 0.0
    if world.goal == Goal.TIME:
        return overload, phases[-1].arrive_mjd - phases[0].depart_mjd
    if isinstance(world.payoff, Payload):
        return overload, -world.payoff.kg(world, phases[-1])
    return overload, -phases[-1].full_states[-1, 6]


def _from_start(
    world: World, mission: Mission, terms: Sequence[LegTerms], phases: list[Phase], *, persistent: bool
) -> Solved:
    if len(terms) <= WINDOW_LEGS or has_swingbys(terms):
        return cheap_optimum(world, terms, phases, persistent=persistent)
    if mission.strategy != "sequential":
        with contextlib.suppress(UnsolvedError):
            return cheap_optimum(world, terms, phases, persistent=False)
    return cheap_optimum(world, terms, slide(world, terms, phases))


def _promise(world: World, phases: Sequence[Phase]) -> float:
    """Of a least-effort solution, in canonical time. Thrust beyond the limit counts against it."""
    cost = 0.0
    for phase in phases:
        throttles = np.linalg.norm(phase.thrusts, axis=1)
        steps = np.diff(phase.mesh) * phase.flight_days / TIME_UNIT_DAYS
        cost += steps @ (np.maximum(throttles, world.goal == Goal.TIME) + np.maximum(throttles - 1, 0))
    return cost


def _own_duration(world: World, terms: Sequence[LegTerms]) -> tuple[float, tuple[str, ...]]:
    launch_mjd, end_mjd = terms[0].origin.depart_mjd, terms[-1].target.arrive_mjd
    if launch_mjd is not None and end_mjd is not None:
        return end_mjd - launch_mjd, ()
    dates = modelled_dates(world.simplified(), terms, terms[0].depart.first_mjd, _UNTIMED_STRETCH)
    days = dates[-1][1] - dates[0][0]
    return days, (f"nothing limits the duration, so {days:,.0f} days were allowed; set --years or --max-leg",)


def _as_fast_as_it_can(world: World, mission: Mission, terms: Sequence[LegTerms]) -> Attempt:
    """The sequence's dates are only guesses, and these were too hopeful."""
    _, phases = best_start(replace(world, goal=Goal.TIME, longest_days=math.inf), mission, terms)
    if overloaded(phases):
        return verdict(mission, phases)
    days = max(_OVER_FASTEST * Attempt(phases).duration_days, world.longest_days)
    world = replace(world, longest_days=days)
    priced, phases = optimum(world.simplified(), terms, phases)
    attempt = finished(mission, terms, replace(world, overload_cost=priced.overload_cost), phases)
    warning = (
        f"the sequence is too quick for this engine, which needs {days:,.1f} days; more time saves propellant"
    )
    return replace(attempt, warnings=(warning,))
