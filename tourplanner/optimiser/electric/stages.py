"""From a coasting guess to the optimum: least squared thrust, then the real goal, then the real limit."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from tourplanner.mission.values import Window
from tourplanner.optimiser.continuation import follow
from tourplanner.optimiser.electric.arcs import even_mesh
from tourplanner.optimiser.phase import Phase, point_fractions
from tourplanner.optimiser.terms import Goal, LegTerms, World
from tourplanner.optimiser.transcription import solve

# The price of thrust beyond the limit. A low one gives the smoother problem; a high one proves a shortfall.
OVERLOAD_COSTS = (5.0, 50.0, 500.0)
_LOAD_ROUNDING = 1e-7
_MAX_RETIMINGS = 6


def least_effort(world: World, terms: Sequence[LegTerms], phases: Sequence[Phase]) -> list[Phase]:
    """Join up the guesses at their own dates, with as much thrust as that takes."""
    held = [
        replace(leg.leaving_on(phase.depart_mjd), arrive=Window(phase.arrive_mjd, phase.arrive_mjd))
        for leg, phase in zip(terms, phases, strict=True)
    ]
    easy = replace(world, goal=Goal.EFFORT, overload_cost=0.0, least_mass=0.0, coast_days=0.0)
    return [
        _throttled(phase) for phase in solve(easy, held, [replace(each, load=each.limit) for each in phases])
    ]


def optimum(world: World, terms: Sequence[LegTerms], phases: list[Phase]) -> tuple[World, list[Phase]]:
    """The solution, with the world at the price that it took. It is `overloaded` if no price was enough."""
    world, phases = cheap_optimum(world, terms, phases)
    return within_limit(world, terms, phases)


def cheap_optimum(
    world: World, terms: Sequence[LegTerms], phases: list[Phase], *, persistent: bool = True
) -> tuple[World, list[Phase]]:
    """At the lowest price. If the leap there fails, a `persistent` solver walks, by way of blends of the two goals."""
    world = replace(world, overload_cost=OVERLOAD_COSTS[0])

    def step_to(share: float, phases: list[Phase]) -> list[Phase]:
        return solve(replace(world, effort_weight=10 * (1 - share) ** 4), terms, phases)

    for _ in range(_MAX_RETIMINGS):
        before, phases = phases, follow(step_to, phases) if persistent else step_to(1, phases)
        # A mesh suits only flights near the one that it was laid for.
        moved = [
            abs(np.log(new.flight_days / old.flight_days)) for new, old in zip(phases, before, strict=True)
        ]
        if max(moved) < np.log(2):
            break
        phases = list(map(relaid, phases))
    return world, phases


def within_limit(world: World, terms: Sequence[LegTerms], phases: list[Phase]) -> tuple[World, list[Phase]]:
    for cost in OVERLOAD_COSTS:
        if cost > world.overload_cost and overloaded(phases):
            world = replace(world, overload_cost=cost)
            phases = solve(world, terms, phases)
    return world, phases


def worst_load(phases: Sequence[Phase]) -> float:
    """As a share of its leg's limit."""
    return max((phase.load / phase.limit for phase in phases), default=0.0)


def overloaded(phases: Sequence[Phase]) -> bool:
    return worst_load(phases) > 1 + _LOAD_ROUNDING


def relaid(phase: Phase) -> Phase:
    return phase.on_mesh(even_mesh(phase.states, point_fractions(phase.mesh)))


def _throttled(phase: Phase) -> Phase:
    """The same thrust, as a load and a throttle within its stops."""
    sizes = np.linalg.norm(phase.thrusts, axis=1, keepdims=True)
    load = max(1.05 * sizes.max(), phase.limit)
    throttles = sizes / load + 0.03
    return replace(phase, controls=np.hstack([phase.thrusts / load / throttles, throttles]), load=load)
