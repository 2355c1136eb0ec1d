"""The arguments that commands share."""

from pathlib import Path

import click

PATH = click.Path(path_type=Path)
folder_argument = click.argument("folder", metavar="[DIR]", type=PATH, default=".")
output_option = click.option(
    "--output", type=PATH, help="The output folder.  [default: DIR/output]"
)
as_of_option = click.option(
    "--as-of",
    type=click.DateTime(["%Y-%m-%d"]),
    metavar="YYYY-MM-DD",
    callback=lambda _context, _option, value: value and value.date(),
    help="Use nothing dated later.  [default: as_of in climrisk.toml, or today]",
)
scenario_option = click.option(
    "--scenario", multiple=True, metavar="KEY", help="Only this scenario; repeatable."
)
offline_option = click.option(
    "--offline", is_flag=True, help="Download nothing: use what was downloaded before."
)
