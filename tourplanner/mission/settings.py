"""Every setting, defined once. The flags, the keys of mission.toml and their checks all come from here."""

import math
import os
from collections.abc import Sequence
from dataclasses import dataclass, field, fields
from datetime import date
from pathlib import Path
from typing import Any, NamedTuple

from tourplanner.errors import InputError
from tourplanner.mission import altitudes, values
from tourplanner.mission.spacecraft import check_propulsion
from tourplanner.mission.thrust_law import law_text
from tourplanner.mission.values import Reader, choice, number, or_any, switch, text, texts, whole

SEARCH, OPTIMISE = frozenset({"search"}), frozenset({"optimise"})
PORKCHOP, DEFLECT = frozenset({"porkchop"}), frozenset({"deflect"})
TOURS = SEARCH | OPTIMISE
TRANSFERS = OPTIMISE | PORKCHOP
RUNS = TOURS | PORKCHOP | DEFLECT
EVERYWHERE = RUNS | {"ephemeris"}

# What the search assumes where the mission is silent. The optimiser assumes no such limits.
SEARCH_LIMITS = {"years": 10.0, "min_leg": 0.0, "max_leg": 1000.0}
DEFAULT_FILTERS = {"max_h": 26.0, "max_occ": 7}


class Setting(NamedTuple):
    read: Reader
    metavar: str
    help: str
    commands: frozenset[str]
    shapes_result: bool  # false for what only says how to run, such as the number of cores
    is_limit: bool  # binds `tour optimise` only when asked for outright
    only_for: str  # the part of the spacecraft without which it means nothing; see `spacecraft.parts_of`


def _setting(
    default: Any,
    read: Reader,
    metavar: str,
    help_: str,
    commands: frozenset[str] = RUNS,
    *,
    shapes_result: bool = True,
    is_limit: bool = False,
    only_for: str = "",
) -> Any:
    setting = Setting(read, metavar, help_, commands, shapes_result, is_limit, only_for)
    return field(default=default, metadata={"setting": setting})


@dataclass(frozen=True, kw_only=True)
class Mission:
    """Checked settings, named as in mission.toml. None leaves a setting to its default for the job."""

    launch: str | float | date | None = _setting(
        None,
        values.window_text,
        "DATE[..DATE]",
        "Launch date or window (TDB), as a calendar date, MJD or JD. "
        "Default: a year from today for a search; the sequence's own date otherwise.",
    )
    launch_step: float = _setting(
        90.0, number(0.1, 36525), "DAYS", "Spacing of the dates tried in a window.", SEARCH | PORKCHOP
    )
    v_infinity: float = _setting(0.0, number(0, 10), "KM_S", "Most excess speed at launch, in any direction.")
    arrival_v_infinity: float = _setting(
        0.0, number(0, 20), "KM_S", "Most speed left at the last rendezvous, in any direction.", TRANSFERS
    )
    on_spheres: bool = _setting(
        False, switch, "", "Leave and meet planets anywhere on their spheres of influence.", TRANSFERS
    )
    stay: float = _setting(100.0, number(0, 36525), "DAYS", "Shortest stay at each asteroid.", TOURS)
    years: float | None = _setting(
        None,
        number(0.01, 100),
        "YEARS",
        "Longest time from launch to the last arrival. Search default: 10.",
        TOURS,
        is_limit=True,
    )
    min_leg: float | None = _setting(
        None, number(0, 36525), "DAYS", "Shortest flight between two stops. Search default: 0.", is_limit=True
    )
    max_leg: float | None = _setting(
        None,
        number(1, 36525),
        "DAYS",
        "Longest flight between two stops. Search default: 1000.",
        is_limit=True,
    )

    sail_acceleration: float = _setting(
        0.2, number(0.001, 5), "MM_S2", "The sail's acceleration at 1 AU, in mm/s².", only_for="sail"
    )

    sail: str = _setting(
        "ideal",
        choice("ideal", "optical"),
        "ideal|optical",
        "A perfect mirror, or a real film.",
        only_for="sail",
    )
    # JPL's reference film: aluminium on Kapton, backed with chromium.
    reflectivity: float = _setting(0.88, number(0.5, 1), "SHARE", "Of the optical sail.", only_for="optical")
    specular_share: float = _setting(
        0.94, number(0.5, 1), "SHARE", "Of the optical sail's reflection.", only_for="optical"
    )
    front_emissivity: float = _setting(
        0.05, number(0, 1), "SHARE", "Of the optical sail.", only_for="optical"
    )
    back_emissivity: float = _setting(0.55, number(0, 1), "SHARE", "Of the optical sail.", only_for="optical")
    front_non_lambertian: float = _setting(
        0.79, number(0, 1), "B", "Coefficient of the optical sail.", only_for="optical"
    )
    back_non_lambertian: float = _setting(
        0.55, number(0, 1), "B", "Coefficient of the optical sail.", only_for="optical"
    )
    max_cone: float = _setting(
        90.0,
        number(10, 90),
        "DEG",
        "Widest angle between the sail's normal and the Sun line.",
        only_for="sail",
    )
    max_slew: float | None = _setting(
        None,
        number(0.01, 1e6),
        "DEG_PER_DAY",
        "Fastest turn of the sail against the orbital frame; binds the optimiser.",
        only_for="sail",
    )
    min_distance: float = _setting(
        0.0, number(0, 30), "AU", "Least distance from the Sun; binds the optimiser."
    )

    thrust: float | None = _setting(
        None,
        number(1e-6, 1e4),
        "N",
        "Fly an electric engine of this greatest thrust, in newtons, not a sail.",
    )
    isp: float | None = _setting(None, number(100, 1e6), "S", "The engine's specific impulse, in seconds.")
    mass: float | None = _setting(
        None, number(0.1, 1e8), "KG", "The mass at launch, of an engine or an impactor."
    )
    dry_mass: float = _setting(
        0.0, number(0, 1e8), "KG", "Least final mass, with an engine.", only_for="engine"
    )
    thrust_law: str = _setting(
        "constant",
        law_text,
        "LAW",
        "The thrust against solar distance: constant, inverse-square (beyond 1 AU), power-limited, "
        "or shares of --thrust such as 1.2:1,1.7:0.4 (AU:SHARE).",
        only_for="engine",
    )
    array_power: float = _setting(
        11.2,
        number(0.01, 1e5),
        "KW",
        "Of the solar array at 1 AU, for power-limited thrust.",
        only_for="power",
    )
    engine_power: float = _setting(
        15.0, number(0.01, 1e5), "KW", "The power at which the engine gives --thrust.", only_for="power"
    )
    system_power: float = _setting(
        0.3, number(0, 1e5), "KW", "The power that the rest of the spacecraft takes.", only_for="power"
    )
    leg_thrust: Sequence[float] = _setting(
        (),
        lambda value: tuple(map(number(1e-6, 1e4), value if isinstance(value, list | tuple) else [value])),
        "N",
        "A lower thrust limit for the first leg; repeat for the next.",
        OPTIMISE,
        only_for="engine",
    )
    coast: float = _setting(
        0.0,
        number(0, 1000),
        "DAYS",
        "Keep the engine off this long before each encounter.",
        TRANSFERS,
        only_for="engine",
    )
    min_altitude: Sequence[str | float] | float = _setting(
        (),
        altitudes.altitudes,
        "[PLANET=]KM",
        "Least altitude of a swing-by; repeatable. Default: 300.",
        OPTIMISE,
    )
    integrate_swingbys: bool = _setting(
        False,
        switch,
        "",
        "Integrate each swing-by through its sphere of influence, as --dynamics n-body always does.",
        OPTIMISE,
    )
    capture_orbit: str | None = _setting(
        None,
        altitudes.altitude_pair_text,
        "KMxKM",
        "Report the payload after braking chemically into an orbit of these altitudes at the last planet.",
        OPTIMISE,
        only_for="engine",
    )
    capture_isp: float = _setting(
        317.0, number(50, 2000), "S", "Of the chemical engine.", OPTIMISE, only_for="capture"
    )
    stage_mass: float = _setting(
        0.0,
        number(0, 1e8),
        "KG",
        "Of the electric stage, dropped before the capture.",
        OPTIMISE,
        only_for="capture",
    )
    objective: str | None = _setting(
        None,
        choice("mass", "time", "payload", "deflection"),
        "GOAL",
        "With an engine: mass (the default), time, or payload after a chemical capture. "
        "For an impactor: deflection (the default) or time.",
        TOURS | DEFLECT,
    )
    slack: float = _setting(
        0.0,
        number(0, 36525),
        "DAYS",
        "With an engine, and neither --years nor --max-leg: how much longer than its sequence a tour may last.",
        TOURS,
        only_for="engine",
    )

    catalogue: Sequence[str | Path] = _setting(
        (),
        texts,
        "FILE",
        "Asteroid catalogue; repeat to merge several. Default: the bundled one.",
        EVERYWHERE,
    )
    ephemeris: str | None = _setting(
        None,
        choice("perturbed", "kepler"),
        "perturbed|kepler",
        "Move asteroids under the planets' pull, or on fixed ellipses. "
        "Default: perturbed, or kepler for a catalogue with its own Earth.",
        EVERYWHERE,
    )
    kernel: Sequence[str | Path] = _setting(
        (), texts, "FILE", "SPK file to use for the asteroids it covers; repeatable.", EVERYWHERE
    )

    nhats: str | Path | None = _setting(
        None, text, "FILE", "JPL's NHATS list, in place of the estimate.", TOURS
    )
    lcdb: str | Path | None = _setting(
        None, text, "FILE", "The Asteroid Lightcurve Database, for pha-lcdb.", TOURS
    )

    select: str = _setting(
        "all",
        choice("all", "pha", "nhats", "pha-nhats", "pha-lcdb"),
        "KIND",
        "Which asteroids are targets: all, pha, nhats, pha-nhats or pha-lcdb.",
        TOURS,
        is_limit=True,
    )
    max_h: float | str | None = _setting(
        None,
        or_any(number(0, 99)),
        "H|any",
        "Faintest absolute magnitude of a target. Search default: 26, or any for your own catalogue.",
        TOURS,
        is_limit=True,
    )
    max_occ: int | str | None = _setting(
        None,
        or_any(whole(0, 9)),
        "CODE|any",
        "Worst orbit condition code of a target. Search default: 7, or any for your own catalogue.",
        TOURS,
        is_limit=True,
    )
    exclude: Sequence[str] | str = _setting(
        (), texts, "BODY", "Never visit this body; repeatable.", TOURS, is_limit=True
    )

    from_: str = _setting(
        "Earth", text, "BODY", "Start at this body, to re-plan a mission in flight.", SEARCH
    )
    min_pha: int = _setting(0, whole(0, 20), "N", "Visit at least N potentially hazardous asteroids.", SEARCH)
    min_nhats: int = _setting(
        0, whole(0, 20), "N", "Visit at least N targets of human missions (NHATS).", SEARCH
    )
    last_min_h: float | None = _setting(
        None, number(0, 99), "H", "End at an asteroid of this absolute magnitude or fainter.", SEARCH
    )
    include: Sequence[str] | str = _setting(
        (), texts, "BODY", "Visit this body, whatever the filters; repeatable.", SEARCH
    )
    return_to_earth: bool = _setting(False, switch, "", "End with a rendezvous with Earth.", SEARCH)

    beam: int = _setting(200, whole(1, 1_000_000), "N", "Partial tours kept at each depth.", SEARCH)
    keep: int = _setting(1000, whole(1, 1_000_000), "N", "Candidates kept for each launch date.", SEARCH)
    leg_model: str = _setting(
        "shape",
        choice("shape", "coplanar"),
        "shape|coplanar",
        "What scores the legs: the three-dimensional shape, or the published coplanar one.",
        SEARCH,
        only_for="sail",
    )
    optimise: int = _setting(0, whole(0, 1_000_000), "K", "Also optimise the best K candidates.", SEARCH)

    top: int = _setting(1, whole(1, 1_000_000), "K", "Optimise the first K tours of the file.", OPTIMISE)
    tour: str | None = _setting(None, text, "ID", "Optimise the tour with this id instead.", OPTIMISE)
    strategy: str = _setting(
        "auto",
        choice("auto", "atoss", "sequential"),
        "auto|atoss|sequential",
        "auto starts from the shape and falls back on the ladder of simpler models; "
        "atoss always climbs the ladder; sequential solves each leg alone.",
        TOURS,
    )
    guess: str = _setting(
        "shape",
        choice("shape", "coplanar", "homotopy", "transverse"),
        "KIND",
        "The first guess to try for each leg: shape, coplanar, homotopy or transverse.",
        TOURS,
    )
    fix_dates: bool = _setting(False, switch, "", "Hold every date that the sequence gives.", OPTIMISE)

    sweep_acceleration: str | None = _setting(
        None,
        lambda value: "..".join(f"{end:.10g}" for end in sweep_range_mm_s2(value)),
        "A..B",
        "Also tabulate and plot the duration for sails of these accelerations, in mm/s².",
        OPTIMISE,
        only_for="sail",
    )
    sweep_points: int = _setting(
        9, whole(2, 1000), "N", "Accelerations in that sweep.", OPTIMISE, only_for="sweep"
    )
    flight_step: float = _setting(
        15.0,
        number(0.1, 36525),
        "DAYS",
        "Spacing of the flight times in the map.",
        PORKCHOP,
        only_for="engine",
    )

    encounter: str | float | date | None = _setting(
        None, values.window_text, "DATE", "About when the asteroid passes Earth.", DEFLECT
    )
    asteroid_mass: float | None = _setting(None, number(1, 1e22), "KG", "The asteroid's mass.", DEFLECT)
    momentum_factor: float = _setting(
        1.0, number(1, 20), "BETA", "The momentum that ejecta make of each unit that strikes.", DEFLECT
    )
    coasting: bool = _setting(
        True, switch, "", "Let the engine coast (the default), or keep it on.", DEFLECT, only_for="engine"
    )
    seed: int = _setting(
        0, whole(0, 2**31 - 1), "N", "For the global search of first guesses.", OPTIMISE | DEFLECT
    )

    dynamics: str = _setting(
        "two-body",
        choice("two-body", "n-body"),
        "two-body|n-body",
        "Whether the planets pull on the spacecraft in the optimiser.",
    )
    time_limit: float = _setting(
        600.0,
        number(0.001, 1e7),
        "SECONDS",
        "Longest time to spend optimising one tour.",
        shapes_result=False,
    )

    resume: bool = _setting(
        False, switch, "", "Continue the interrupted run in --out.", TOURS | PORKCHOP, shapes_result=False
    )
    scheduler: str | None = _setting(
        None,
        text,
        "ADDRESS",
        "Run on this Dask scheduler, such as tcp://head:8786. Default: local cores.",
        TOURS | PORKCHOP,
        shapes_result=False,
    )
    out: str | Path | None = _setting(
        None, text, "DIR", "The run folder to create. Default: a new one under runs/.", shapes_result=False
    )
    jobs: int | None = _setting(None, whole(1, 4096), "N", "Cores to use. Default: all.", shapes_result=False)
    quiet: bool = _setting(
        False, switch, "", "Print only results, warnings and errors.", EVERYWHERE, shapes_result=False
    )

    def __post_init__(self) -> None:
        for item in fields(self):
            value = getattr(self, item.name)
            if value is not None or item.default is not None:
                object.__setattr__(self, item.name, read_setting(item.name, value, flag_of(item.name)))
        shortest, longest = leg_limits_days(self)
        if shortest > longest:
            raise InputError(f"--min-leg {shortest:g} is above --max-leg {longest:g}. Change one of them.")
        check_propulsion(self)


SETTINGS: dict[str, Setting] = {item.name: item.metadata["setting"] for item in fields(Mission)}


def sweep_range_mm_s2(value: Any) -> tuple[float, float]:
    ends = sorted(map(SETTINGS["sail_acceleration"].read, str(value).split("..")))
    if len(ends) != 2 or ends[0] == ends[1]:
        raise InputError(f"'{value}' is not a range. Write two accelerations, such as 0.15..0.3.")
    return ends[0], ends[1]


def key_of(name: str) -> str:
    """The key in mission.toml. A field named like a Python keyword ends in an underscore."""
    return name.rstrip("_")


def flag_of(name: str) -> str:
    return "--" + key_of(name).replace("_", "-")


def read_setting(name: str, value: Any, where: str) -> Any:
    try:
        return SETTINGS[name].read(value)
    except InputError as error:
        raise InputError(f"{where}: {error}") from None


def leg_limits_days(mission: Mission) -> tuple[float, float]:
    return mission.min_leg or 0.0, mission.max_leg or math.inf


def launch_window(mission: Mission) -> values.Window | None:
    return None if mission.launch is None else values.window(mission.launch)


def upper_limit(value: float | str | None) -> float:
    """A setting such as `max_h` as a number."""
    return math.inf if value is None or isinstance(value, str) else value


def job_count(mission: Mission) -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return mission.jobs or cores or 1
