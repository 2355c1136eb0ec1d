"""The commands on earlier runs."""

import click

COMMANDS: tuple[click.Command, ...] = ()
