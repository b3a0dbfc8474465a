"""What the settings say about the spacecraft, and whether they agree with one another."""

from typing import TYPE_CHECKING

from tourplanner.errors import InputError
from tourplanner.mission import altitudes
from tourplanner.mission.thrust_law import Power, Table, table_of

if TYPE_CHECKING:
    from tourplanner.mission.settings import Mission

DEFAULT_ALTITUDE_KM = 300.0


def check_propulsion(mission: "Mission") -> None:
    is_impactor = mission.encounter is not None or mission.asteroid_mass is not None
    if mission.thrust is None:
        if mission.isp is not None or (mission.mass is not None and not is_impactor):
            raise InputError("--isp and --mass describe an engine. Give --thrust too, or drop them.")
        if (
            mission.leg_thrust
            or mission.coast
            or mission.capture_orbit
            or mission.objective in ("mass", "payload")
        ):
            raise InputError(
                "--leg-thrust, --coast, --capture-orbit and this --objective need an engine. Give --thrust too."
            )
    elif mission.isp is None or mission.mass is None:
        raise InputError("An engine needs --isp and --mass beside --thrust. Give all three.")
    elif mission.dry_mass >= mission.mass:
        raise InputError(f"--dry-mass {mission.dry_mass:g} leaves no propellant. Keep it under --mass.")
    elif mission.max_slew is not None or mission.max_cone < 90 or mission.sail != "ideal":
        raise InputError("--sail, --max-slew and --max-cone describe a sail. Drop them, or drop --thrust.")
    elif mission.sweep_acceleration or mission.leg_model != "shape" or mission.guess != "shape":
        raise InputError(
            "--sweep-acceleration, --leg-model and --guess are for a sail. Drop them, or drop --thrust."
        )
    elif max(mission.leg_thrust, default=0) > mission.thrust:
        raise InputError("--leg-thrust is above --thrust. Give the greatest as --thrust.")
    elif mission.objective == "payload" and mission.capture_orbit is None:
        raise InputError("--objective payload needs the orbit to brake into. Give --capture-orbit.")
    else:
        thrust_table(mission)


def parts_of(mission: "Mission") -> set[str]:
    """The values of `Setting.only_for` that apply."""
    present = {
        "": True,
        "sail": mission.thrust is None,
        "optical": mission.sail == "optical",
        "sweep": mission.sweep_acceleration is not None,
        "engine": mission.thrust is not None,
        "power": mission.thrust_law == "power-limited",
        "capture": mission.capture_orbit is not None,
    }
    return {part for part, is_present in present.items() if is_present}


def thrust_table(mission: "Mission") -> Table:
    return table_of(
        mission.thrust_law, Power(mission.array_power, mission.engine_power, mission.system_power)
    )


def min_altitude_km(mission: "Mission", planet: str) -> float:
    given = dict(map(altitudes.altitude_entry, altitudes.altitudes(mission.min_altitude)))
    return given.get(planet, given.get("", DEFAULT_ALTITUDE_KM))


def integrates_swingbys(mission: "Mission") -> bool:
    return mission.integrate_swingbys or mission.dynamics == "n-body"
