"""From a sequence to a trajectory: the three strategies."""

import contextlib
import math
import time
from collections.abc import Sequence
from dataclasses import replace

from tourplanner.ephemeris.base import Ephemeris
from tourplanner.mission.settings import Mission
from tourplanner.mission.spacecraft import integrates_swingbys
from tourplanner.mission.values import Window
from tourplanner.optimiser.attempt import Attempt
from tourplanner.optimiser.chains import chains_of, solve_chain
from tourplanner.optimiser.dynamics import Dynamics
from tourplanner.optimiser.electric.solving import solve_tour
from tourplanner.optimiser.ladder import press
from tourplanner.optimiser.launch import promising_launches
from tourplanner.optimiser.phase import Phase
from tourplanner.optimiser.propagation import paths_of
from tourplanner.optimiser.refinement import refine
from tourplanner.optimiser.schedule import following, has_swingbys, longest_days, terms_of
from tourplanner.optimiser.single_leg import Method, solve_leg
from tourplanner.optimiser.swingby.blame import through_the_planets, too_sharp
from tourplanner.optimiser.swingby.hyperbola import flown_ends
from tourplanner.optimiser.swingby.sailing import solve_past_swingbys
from tourplanner.optimiser.terms import LegTerms, OutOfTimeError, PathLimits, UnsolvedError, World
from tourplanner.optimiser.transcription import solve
from tourplanner.propulsion.choice import propulsion_of
from tourplanner.tours import Encounter, Flight, LegPath, Stop, Tour, leg_name

LegMemo = dict[tuple[LegTerms, ...], list[Phase]]


def optimise_tour(ephemeris: Ephemeris, mission: Mission, tour: Tour, memo: LegMemo | None = None) -> Flight:
    """The best trajectory found, not yet verified; or the legs that could be solved, and the reason.

    Tours of one mission that are given one `memo` solve the legs that they share only once.
    """
    world = world_of(ephemeris, mission)
    return flight_of(world, mission, tour, best_attempt(world, mission, tour, {} if memo is None else memo))


def world_of(ephemeris: Ephemeris, mission: Mission) -> World:
    """The clock of the time limit starts here."""
    dynamics = Dynamics(propulsion_of(mission), planet_share=float(mission.dynamics == "n-body"))
    limits = PathLimits(mission.max_slew or math.inf, mission.min_distance)
    deadline_s = time.monotonic() + mission.time_limit
    return World(
        ephemeris,
        dynamics,
        limits,
        dynamics.planet_share,
        deadline_s,
        mission.on_spheres,
        integrates_swingbys=integrates_swingbys(mission),
        seed=mission.seed,
    )


def best_attempt(world: World, mission: Mission, tour: Tour, memo: LegMemo) -> Attempt:
    terms = terms_of(tour, mission)
    attempt = _best_along(world, mission, terms, memo)
    if not (attempt.reason and has_swingbys(terms)):
        return attempt
    simple = world.simplified()
    # What flies in the simple world with the same turns does not fail for want of sharper ones.
    if simple != world and not _best_along(simple, mission, terms, {}).reason:
        return attempt
    unlimited = _best_along(simple, mission, through_the_planets(terms), {})
    return (not unlimited.reason and too_sharp(world, terms, unlimited.phases)) or attempt


def _best_along(world: World, mission: Mission, terms: Sequence[LegTerms], memo: LegMemo) -> Attempt:
    if mission.thrust is not None:
        return solve_tour(world, mission, terms)
    method = Method(mission.strategy, mission.guess)
    # A tour past swing-bys has its launch chosen with its other dates.
    launches = [None] if has_swingbys(terms) else promising_launches(world, terms)
    attempts = [_attempt(world, terms, method, mjd, memo) for mjd in launches]
    return min(attempts, key=lambda attempt: (-len(attempt.phases), attempt.duration_days))


def flight_of(world: World, mission: Mission, tour: Tour, attempt: Attempt) -> Flight:
    phases, reason = attempt.phases, ""
    late = [phase.arrive_mjd - phases[0].depart_mjd > longest_days(mission) + 1e-6 for phase in phases]
    if attempt.reason and attempt.leg is None and mission.thrust is not None and len(tour.visits) > 1:
        reason = f"legs 1 to {len(tour.visits)}, which are solved together: {attempt.reason}"
    elif attempt.reason:
        reason = f"{leg_name(tour, len(phases) if attempt.leg is None else attempt.leg)}: {attempt.reason}"
    elif any(late):
        reason = (
            f"{leg_name(tour, late.index(True))}: it ends after --years {mission.years:g}; "
            f"the whole tour needs {attempt.duration_days:,.1f} days"
        )
    paths = paths_of(world.dynamics, phases)
    for before, phase, stop in zip(paths, phases[1:], tour.visits, strict=False):
        if phase.hyperbola is not None:
            # A pass magnifies any error at its start, so the last row is where it starts, to the metre.
            ends = flown_ends(world.ephemeris, stop.body, phase.hyperbola, before.mjd[-1], phase.depart_mjd)
            before.states[-1] = ends[0]
    return Flight(_timed(tour, paths), paths, reason=reason, warnings=attempt.warnings)


def _attempt(
    world: World, terms: Sequence[LegTerms], method: Method, launch_mjd: float | None, memo: LegMemo
) -> Attempt:
    """Add legs one at a time, or as many as it takes to reach the next rendezvous.

    After a rendezvous an earlier arrival is never worse, so with the launch held, the optimum of each part is the
    tour's. `auto` therefore solves all the phases together only to move the launch; `atoss` does so at every step.
    """
    phases: list[Phase] = []
    held = [terms[0] if launch_mjd is None else terms[0].leaving_on(launch_mjd), *terms[1:]]
    for first, *rest in chains_of(held):
        try:
            phases += _solved(
                world, [following(first, phases[-1].arrive_mjd) if phases else first, *rest], method, memo
            )
        except UnsolvedError as error:
            return Attempt(phases, str(error))
        except OutOfTimeError:
            return Attempt(phases, "the tour ran out of time; raise --time-limit")
        if method.strategy == "atoss" and not first.is_launch:
            phases = _together(world, held[: len(phases)], phases)
    if method.strategy == "atoss":
        phases = _pressed(world, held, phases)
    if method.strategy != "sequential" and terms[0].depart != held[0].depart:
        phases = _together(world, terms, phases)
    return Attempt(phases)


def _solved(world: World, chain: list[LegTerms], method: Method, memo: LegMemo) -> list[Phase]:
    key = tuple(
        replace(leg, origin=replace(leg.origin, arrive_mjd=None), target=replace(leg.target, depart_mjd=None))
        for leg in chain
    )
    if key not in memo:
        phases = _first_solution(world, chain, method)
        memo[key] = refine(world, [_leaving_with(chain[0], phases[0]), *chain[1:]], phases)
    return memo[key]


def _first_solution(world: World, chain: list[LegTerms], method: Method) -> list[Phase]:
    first, *rest = chain
    if has_swingbys(chain):
        return solve_past_swingbys(
            world, [first if first.is_launch else first.leaving_on(first.depart[0]), *rest]
        )
    return [solve_leg(world, first, method)] if _stands_alone(chain) else solve_chain(world, chain)


def _stands_alone(chain: Sequence[LegTerms]) -> bool:
    return len(chain) == 1 and chain[0].target.encounter != Encounter.FLYBY


def _together(world: World, terms: Sequence[LegTerms], phases: list[Phase]) -> list[Phase]:
    """One multi-phase solve. The phases given are a solution already, and are kept unless it beats them."""
    with contextlib.suppress(UnsolvedError, OutOfTimeError):
        joint = refine(world, terms, solve(world, terms, phases, warm=True))
        if Attempt(joint).duration_days < Attempt(phases).duration_days:
            return joint
    return phases


def _pressed(world: World, terms: Sequence[LegTerms], phases: list[Phase]) -> list[Phase]:
    """The second stage of ATOSS: continuation on each final time in turn."""
    for chain in filter(_stands_alone, chains_of(terms)):
        index = next(place for place, leg in enumerate(terms) if leg is chain[0])
        alone = _leaving_with(chain[0], phases[index])
        with contextlib.suppress(UnsolvedError, OutOfTimeError):
            earlier = press(world, alone, phases[index])
            if earlier is not phases[index]:
                changed = [*phases[:index], *refine(world, [alone], [earlier]), *phases[index + 1 :]]
                phases = _together(world, terms, changed)
    return phases


def _leaving_with(leg: LegTerms, phase: Phase) -> LegTerms:
    """Hold the departure, unless the leg is at its longest and may need to wait a little more."""
    if phase.flight_days > 0.999 * leg.flight_days[1]:
        return replace(leg, depart=Window(phase.depart_mjd, leg.depart.last_mjd))
    return leg.leaving_on(phase.depart_mjd)


def _timed(tour: Tour, paths: Sequence[LegPath]) -> Tour:
    """The tour with the dates and masses that were solved, and no others."""
    stops = [Stop(stop.body, stop.encounter) for stop in tour.stops]
    stops[0] = replace(stops[0], depart_mjd=tour.launch_mjd)
    for index, path in enumerate(paths):
        first_kg, last_kg = (None, None) if path.mass_kg is None else path.mass_kg[[0, -1]].tolist()
        mass_kg = stops[index].mass_kg or first_kg
        stops[index] = replace(stops[index], depart_mjd=float(path.mjd[0]), mass_kg=mass_kg)
        stops[index + 1] = replace(stops[index + 1], arrive_mjd=float(path.mjd[-1]), mass_kg=last_kg)
    return Tour(tour.id, tuple(stops))
