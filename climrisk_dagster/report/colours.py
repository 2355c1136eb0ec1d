"""One colour for each scenario, from Okabe and Ito's and Tol's palettes for the colour-blind."""

from collections.abc import Iterable
from itertools import cycle

NEUTRAL = "#44546a"
COLOURS = {
    "current_policies": "#222222",
    "ndcs": "#e69f00",
    "below_2c": "#56b4e9",
    "net_zero_2050": "#0072b2",
    "delayed_transition": "#d55e00",
    "delayed_transition_now": "#8c2d04",
    "fragmented_world": "#cc79a7",
    "low_demand": "#009e73",
    "divergent_net_zero": "#882255",
}
_SPARE = ("#332288", "#999933", "#aa4499", "#44aa99", "#661100", "#cc6677")
_DASHES = ("solid", "dash", "dot", "dashdot")


def scenario_styles(keys: Iterable[str]) -> dict[str, dict[str, str]]:
    """Each scenario's colour and dash. NGFS's are the same in every report."""
    spare = cycle([(colour, dash) for dash in _DASHES for colour in _SPARE])
    styles = {key: (COLOURS[key], "solid") if key in COLOURS else next(spare) for key in keys}
    return {key: {"colour": colour, "dash": dash} for key, (colour, dash) in styles.items()}
