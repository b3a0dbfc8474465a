"""Lead a solution from an easy problem to a hard one, in steps that double on success and halve on failure."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from tourplanner.optimiser import planets_pull
from tourplanner.optimiser.path_limits import limits_met_by, solar_distances
from tourplanner.optimiser.phase import Phase
from tourplanner.optimiser.schedule import has_swingbys
from tourplanner.optimiser.swingby.hyperbola import opened
from tourplanner.optimiser.terms import LegTerms, PathLimits, UnsolvedError, World
from tourplanner.optimiser.transcription import solve

Step = Callable[[float, list[Phase]], list[Phase]]

_SMALLEST_STEP = 0.03
_DAYS_PER_SPHERE = 4.0  # an interval near a planet lasts at most this, times its distance in spheres
_WIDEST_RATIO, _FELT_SPHERES, _LEAST_DAYS_PER_SPHERE = 1.8, 20.0, 0.5
_FIRST_SHARE = 0.25
_EASING_COST = 5.0


def follow(step_to: Step, phases: list[Phase], first_step: float = 1.0) -> list[Phase]:
    """`step_to(share, phases)` solves the problem that lies `share` of the way from easy to hard."""
    done, step = 0.0, first_step
    while done < 1:
        share = min(done + step, 1.0)
        try:
            phases = step_to(share, phases)
            done, step = share, 2 * step
        except UnsolvedError:
            step = (share - done) / 2
            if step < _SMALLEST_STEP:
                raise
    return phases


def eased(world: World, terms: Sequence[LegTerms], guesses: Sequence[Phase]) -> list[Phase]:
    """Solve for a sail that may borrow acceleration, at a price that is seldom worth paying.

    Near the least time, the plain problem's steps have almost no room, and the solver can lose its way.
    """
    phases = solve(
        replace(world, overload_cost=_EASING_COST), terms, [replace(each, load=1.02) for each in guesses]
    )
    repaid = [replace(phase, load=1.0) for phase in phases]
    return repaid if max(phase.load for phase in phases) < 1 + 1e-6 else solve(world, terms, repaid)


def realised(world: World, terms: Sequence[LegTerms], phases: list[Phase]) -> list[Phase]:
    """From a solution in the simplified world to one in `world`."""
    unlimited = replace(world, limits=PathLimits())
    if world.dynamics.planet_share:
        phases = _with_planets(unlimited, terms, phases)
    elif world.integrates_swingbys and has_swingbys(terms):
        phases = solve(unlimited, terms, opened(world.ephemeris, terms, phases))
    return _within_path_limits(world, terms, phases)


def _with_planets(world: World, terms: Sequence[LegTerms], phases: list[Phase]) -> list[Phase]:
    def step_to(share: float, phases: list[Phase]) -> list[Phase]:
        # Escape speeds go with the root of the mass.
        heavier = replace(world.with_dynamics(planet_share=share**2), escape_share=share)
        phases = solve(heavier, terms, list(map(_finer_near_planets, phases)))
        if share == 1 or phases[0].masses is None:
            phases = solve(heavier, terms, list(map(_finer_near_planets, phases)), warm=share == 1)
        return phases

    closest = min(planets_pull.spheres_away(phase, phase.mesh).min() for phase in phases)
    try:
        phases = opened(world.ephemeris, terms, phases)
        if closest < 1:
            # Move the path out of the spheres of influence before anything pulls there.
            massless = replace(world.with_dynamics(planet_share=0.0), escape_share=_FIRST_SHARE)
            phases = solve(massless, terms, phases)
        return follow(step_to, phases, 1.0 if closest > 5 else _FIRST_SHARE)
    except UnsolvedError as error:
        raise UnsolvedError(f"under the planets' pull, {error}") from None


def _finer_near_planets(phase: Phase) -> Phase:
    """Near a planet an interval is short, and the distance changes little across it."""
    for _ in range(5):
        spheres = planets_pull.spheres_away(phase, phase.mesh).clip(1)
        nearer, further = np.sort([spheres[:-1], spheres[1:]], axis=0)
        days = np.diff(phase.mesh) * phase.flight_days / nearer
        # The distance also jumps where another planet takes over, and no interval is short enough for that.
        is_swift = (
            (further > _WIDEST_RATIO * nearer) & (nearer < _FELT_SPHERES) & (days > _LEAST_DAYS_PER_SPHERE)
        )
        phase = phase.split(1 + (is_swift | (days > 1.5 * _DAYS_PER_SPHERE)))
    return phase


def _within_path_limits(world: World, terms: Sequence[LegTerms], phases: list[Phase]) -> list[Phase]:
    wanted, met = world.limits, limits_met_by(phases)
    if met.max_slew_deg_day <= wanted.max_slew_deg_day and met.min_distance_au >= wanted.min_distance_au:
        return phases

    if np.linalg.norm(planets_pull.positions_of(phases[0], np.zeros(1))) < wanted.min_distance_au:
        raise UnsolvedError("its origin is inside --min-distance when it leaves")

    def step_to(share: float, phases: list[Phase]) -> list[Phase]:
        slew = wanted.max_slew_deg_day * max(met.max_slew_deg_day / wanted.max_slew_deg_day, 1) ** (1 - share)
        distance = wanted.min_distance_au - max(wanted.min_distance_au - met.min_distance_au, 0) * (1 - share)
        return solve(replace(world, limits=PathLimits(slew, distance)), terms, phases)

    try:
        return follow(step_to, phases, 0.5)
    except UnsolvedError:
        flags = ["--max-slew"] * (wanted.max_slew_deg_day < math.inf) + ["--min-distance"] * (
            wanted.min_distance_au > 0
        )
        closest = min(solar_distances(phase).min() for phase in phases)
        raise UnsolvedError(
            f"no trajectory was found within {' and '.join(flags)}; "
            f"the fastest slews at {met.max_slew_deg_day:.1f}° a day and comes to {closest:.3f} AU"
        ) from None
