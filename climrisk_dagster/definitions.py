"""The Dagster definitions of a project folder. ``workspace.yaml`` loads ``defs``."""

import os
from pathlib import Path

import dagster as dg

from climrisk_dagster.assets._jobs import assemble
from climrisk_dagster.assets._session import RunSession
from climrisk_dagster.example._project import create_project
from climrisk_dagster.pipeline._project import Project

__all__ = ["build_definitions", "defs"]


def build_definitions(project: Path | str, *, output: Path | str | None = None) -> dg.Definitions:
    """The assets, checks and jobs of a project, which write to ``output`` or ``project/output``.

    Raises ``InputError`` if the settings, SQL models, suites or scenario file are wrong.
    """
    loaded = Project(Path(project))
    root = Path(output).resolve() if output else loaded.folder / "output"
    session = dg.ResourceDefinition(
        lambda _: RunSession(loaded.folder, root), description="The project and its warehouse"
    )
    return assemble(loaded, session)


@dg.definitions
def defs() -> dg.Definitions:
    """The project in ``CLIMRISK_PROJECT``, else the working folder's, else an example in demo/."""
    folder = os.environ.get("CLIMRISK_PROJECT")
    if not folder:
        folder = "." if Path("climrisk.toml").exists() else "demo"
        if not Path(folder).exists():
            create_project(Path(folder), example=True)
    return build_definitions(folder, output=os.environ.get("CLIMRISK_OUTPUT"))
