"""Numerical methods and argument handling that the models share."""

from climrisk_dagster.numerics.arrays import Floats, floats, positive, within
from climrisk_dagster.numerics.blocks import THREADS, blockwise, each_block
from climrisk_dagster.numerics.caching import computed_once
from climrisk_dagster.numerics.inversion import lower_tail
from climrisk_dagster.numerics.parallel import Result, Shards, Task, ahead, threaded
from climrisk_dagster.numerics.roots import root
from climrisk_dagster.numerics.shapley_split import shapley
from climrisk_dagster.numerics.smooth import interpolated
from climrisk_dagster.numerics.tabulated import Tabulated

__all__ = [
    "THREADS",
    "Floats",
    "Result",
    "Shards",
    "Tabulated",
    "Task",
    "ahead",
    "blockwise",
    "computed_once",
    "each_block",
    "floats",
    "interpolated",
    "lower_tail",
    "positive",
    "root",
    "shapley",
    "threaded",
    "within",
]
