"""What the tags of an OpenStreetMap way mean to a car, a walker or a bicycle."""

import re
from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import NamedTuple, TypeAlias

Tags: TypeAlias = Callable[[str], str | None]
"""Gives the value of a key."""

WALKING, CYCLING = 5.0, 15.0  # km/h

DRIVING = {
    "motorway": 100.0,
    "motorway_link": 60.0,
    "trunk": 80.0,
    "trunk_link": 50.0,
    "primary": 60.0,
    "primary_link": 40.0,
    "secondary": 50.0,
    "secondary_link": 40.0,
    "tertiary": 40.0,
    "tertiary_link": 30.0,
    "unclassified": 30.0,
    "residential": 30.0,
    "road": 30.0,
    "living_street": 10.0,
}
"""km/h by class of road, where no `maxspeed` gives a number."""

_MOTORWAYS = ("motorway", "motorway_link")
_SHARED = (*(kind for kind in DRIVING if kind not in _MOTORWAYS), "service", "track", "path")
_ON_FOOT = ("footway", "pedestrian", "steps", "corridor", "elevator")

_INVITING = frozenset({"yes", "designated", "permissive", "official", "destination", "dismount"})
_BARRING = frozenset(
    {"no", "private", "permit", "use_sidepath", "agricultural", "forestry", "delivery"}
    | {"emergency", "military", "psv", "bus", "taxi"}
)
_DIRECTIONS = {
    **dict.fromkeys(("yes", "true", "1"), (True, False)),
    **dict.fromkeys(("-1", "reverse"), (False, True)),
    **dict.fromkeys(("no", "false", "0", "alternating"), (True, True)),
    "reversible": (False, False),  # the direction depends on the hour
}
_SPEED = re.compile(r"(?:[a-z-]+:(?:zone:?)?)?(\d{1,3}(?:\.\d+)?) ?(mph|knots|km/?h|kph)?")
_KMH_IN = {"mph": 1.609344, "knots": 1.852}


class Network(NamedTuple):
    """The rules of one way to travel."""

    speeds: Mapping[str, float]
    """km/h on each class of way that is open unless a tag bars it."""
    by_invitation: tuple[str, ...]
    """The classes that are open only where the first of `access` says so."""
    access: tuple[str, ...]
    """The access keys, from the most specific."""

    @property
    def classes(self) -> tuple[str, ...]:
        """Every value of `highway` that may be open."""
        return (*self.speeds, *self.by_invitation)


NETWORKS = {
    "drive": Network(DRIVING, (), ("motorcar", "motor_vehicle", "vehicle", "access")),
    "walk": Network(
        dict.fromkeys((*_SHARED, *_ON_FOOT, "bridleway"), WALKING),
        ("cycleway", "platform", *_MOTORWAYS),
        ("foot", "access"),
    ),
    "bike": Network(
        dict.fromkeys((*_SHARED, "cycleway"), CYCLING),
        (*_ON_FOOT, "bridleway", "platform", *_MOTORWAYS),
        ("bicycle", "vehicle", "access"),
    ),
}


class Passage(NamedTuple):
    """km/h along a way and against it. 0 closes a direction."""

    along: float
    against: float
    assumed: bool
    """Whether a car's speed is the default of the class."""


def passage(network: Network, tag: Tags) -> Passage | None:
    """Return how a way of one of the network's classes is travelled, or None if it is not."""
    kind, mode = tag("highway") or "", network.access[0]
    motors_only = mode != "motorcar" and tag("motorroad") == "yes"
    if (motors_only or kind not in network.speeds) and tag(mode) not in _INVITING:
        return None
    if tag("area") == "yes":
        return None
    along, against = _directions(network, kind, tag)
    along = along and _is_allowed(network, tag, ":forward")
    against = against and _is_allowed(network, tag, ":backward")
    if not (along or against):
        return None
    if mode != "motorcar":
        speed = WALKING if mode == "foot" or tag(mode) == "dismount" else CYCLING
        return Passage(speed * along, speed * against, False)
    limit = speed_limit(tag("maxspeed"))
    there = speed_limit(tag("maxspeed:forward")) or limit
    back = speed_limit(tag("maxspeed:backward")) or limit
    usual = network.speeds[kind]
    assumed = (along and not there) or (against and not back)
    return Passage((there or usual) * along, (back or usual) * against, assumed)


@lru_cache(maxsize=1024)
def speed_limit(text: str | None) -> float | None:
    """Return a `maxspeed` in km/h, the least of several, or None if it gives no number."""
    parts = [part.strip() for part in re.split("[;|]", (text or "").lower())]
    found = filter(None, map(_SPEED.fullmatch, parts))
    speeds = [float(match[1]) * _KMH_IN.get(match[2], 1) for match in found]
    return min(filter(None, speeds + [WALKING] * ("walk" in parts)), default=None)


def _is_allowed(network: Network, tag: Tags, side: str) -> bool:
    """The most specific key decides. Of several values, one that does not bar is enough."""
    for key in network.access:
        if value := tag(key + side) or tag(key):
            return not _BARRING.issuperset(value.replace(" ", "").split(";"))
    return True


def _directions(network: Network, kind: str, tag: Tags) -> tuple[bool, bool]:
    """Say whether the one-way rules leave a way open along its nodes, and against them."""
    mode = network.access[0]
    for key in network.access[:-1]:
        if stated := _DIRECTIONS.get((tag(f"oneway:{key}") or "").lower()):
            return stated
    if mode == "foot" or (mode == "bicycle" and _has_contraflow(tag)):
        return True, True
    implied = kind == "motorway" or tag("junction") in ("roundabout", "circular")
    return _DIRECTIONS.get((tag("oneway") or "").lower(), (True, not implied))


def _has_contraflow(tag: Tags) -> bool:
    keys = ("cycleway", "cycleway:left", "cycleway:right")
    return any((tag(key) or "").startswith("opposite") for key in keys)
