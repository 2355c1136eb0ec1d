"""Each corporate holding's starting point in the projection, and where each figure came from."""

from climrisk_dagster.books.projection.start.doubts import APPROACH_ASSUMED, MATURED
from climrisk_dagster.books.projection.start.inputs import projection_inputs

STEPS = (projection_inputs,)

__all__ = ["APPROACH_ASSUMED", "MATURED", "STEPS"]
