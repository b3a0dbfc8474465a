"""What the optimiser is asked: the world that it flies in, and the terms of each leg."""

import math
from dataclasses import dataclass, field, replace
from enum import Enum
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from tourplanner.astro import elements
from tourplanner.astro.arrays import Floats
from tourplanner.astro.units import TIME_UNIT_DAYS
from tourplanner.ephemeris.base import Ephemeris
from tourplanner.mission.values import Window
from tourplanner.optimiser.dynamics import Dynamics
from tourplanner.tours import Stop

if TYPE_CHECKING:
    from tourplanner.optimiser.goals import Payoff

ANY_DATE = Window(-math.inf, math.inf)


class UnsolvedError(Exception):
    """The solver found no trajectory. The message says why, in words for users."""


class OutOfTimeError(Exception):
    """The tour's time limit has passed. Unlike `UnsolvedError`, nothing else is worth trying."""


class PathLimits(NamedTuple):
    max_slew_deg_day: float = math.inf
    min_distance_au: float = 0.0


class Goal(Enum):
    TIME = "time"
    MASS = "mass"
    PAYOFF = "payoff"  # whatever `World.payoff` adds
    EFFORT = "effort"  # least squared thrust, with no limit on it: an easy problem to start an engine from


@dataclass(frozen=True)
class World:
    ephemeris: Ephemeris
    dynamics: Dynamics
    limits: PathLimits = field(default_factory=PathLimits)
    escape_share: float = (
        0.0  # of the escape speed, with which spheres of influence are crossed; 0 ignores them
    )
    deadline_s: float = math.inf  # on the monotonic clock
    on_spheres: bool = False  # planets are left and met anywhere on their spheres of influence
    integrates_swingbys: bool = False  # in place of an instant turn; always, where the planets pull
    goal: Goal = Goal.TIME
    payoff: "Payoff | None" = None
    longest_days: float = math.inf  # from the first departure to the last arrival
    least_mass: float = 0.0  # as a share of the mass at launch
    coast_days: float = 0.0  # with the engine off, at the end of each leg
    seed: int = 0
    coasting: bool = True  # false holds an engine's throttle open
    effort_weight: float = 0.0  # of the squared throttle, added to the goal
    # An engine's leg may take more thrust than there is, at this price. So the solver always has an answer, and
    # one that pays the price says how much is missing.
    overload_cost: float = 0.0

    def with_dynamics(self, **changes: object) -> "World":
        return replace(self, dynamics=replace(self.dynamics, **changes))  # type: ignore[arg-type]

    def simplified(self) -> "World":
        """The world that the leg model knows: no planets, instant swing-bys, and no limits along the path."""
        massless = self.with_dynamics(planet_share=0.0)
        return replace(massless, limits=PathLimits(), escape_share=0.0, integrates_swingbys=False)


@dataclass(frozen=True)
class LegTerms:
    """What one leg must do."""

    origin: Stop
    target: Stop
    depart: Window
    arrive: Window = ANY_DATE
    flight_days: tuple[float, float] = (0.0, math.inf)
    stay_days: float = 0.0  # at the origin, after the previous leg
    is_launch: bool = False  # the clock starts at this departure
    excess_km_s: float = 0.0  # the most that the launcher adds
    arrival_excess_km_s: float = 0.0
    is_open_ended: bool = False  # the target is ignored
    min_altitude_km: float = 0.0  # of a swing-by at the origin
    thrust_share: float = 1.0  # of the engine's, that this leg may use
    continues: bool = False  # the guess's first state and mass are those that an earlier solve handed over
    planar: bool = False  # stay in the origin's plane, and ignore the target's
    least_load: bool = False  # between held dates, find the least acceleration that would do

    @property
    def hinted_days(self) -> float | None:
        """The flight time in the user's sequence."""
        depart_mjd, arrive_mjd = self.origin.depart_mjd, self.target.arrive_mjd
        return None if depart_mjd is None or arrive_mjd is None else arrive_mjd - depart_mjd

    def leaving_on(self, mjd: float) -> "LegTerms":
        return replace(self, depart=Window(mjd, mjd))

    def unlimited(self, depart_mjd: float) -> "LegTerms":
        """Leave on that date, and arrive whenever."""
        return replace(self.leaving_on(depart_mjd), arrive=ANY_DATE, flight_days=(0.0, math.inf))

    def origin_elements(self, ephemeris: Ephemeris, mjd: float) -> Floats:
        return elements.from_state(ephemeris.state(self.origin.body, mjd))


def coasted(orbit: Floats, days: float) -> Floats:
    """Elements after a coast."""
    return orbit + orbit[0] * days / TIME_UNIT_DAYS * np.eye(6)[5]
