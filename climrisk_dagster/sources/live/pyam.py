"""A guest's connection through pyam, IIASA's client, under the project's rules for the network."""

import contextlib
import logging
import os
from collections.abc import Iterator
from functools import partial
from types import SimpleNamespace
from typing import Any
from unittest import mock
from urllib.parse import urlsplit

import requests

from climrisk_dagster.errors import InputError, Problem
from climrisk_dagster.sources.live.faults import RefusalError, TransientError, connecting
from climrisk_dagster.sources.live.network import Network, raise_if_transient

WHAT = "IIASA's Scenario Explorer"


@contextlib.contextmanager
def connection(network: Network) -> Iterator[Any]:
    """pyam sets no time-out on queries and takes no session, so its HTTP modules are replaced."""
    home = network.cache.resolve() / "iiasa"
    # pyam's imports make folders in the user's home, and load any .env file.
    folders = ("IXMP4_STORAGE_DIRECTORY", "MPLCONFIGDIR", "IAM_UNITS_CACHE", "XDG_CACHE_HOME")
    home.mkdir(parents=True, exist_ok=True)
    manager = network.address("iiasa", "https://api.manager.ece.iiasa.ac.at")
    get, post = (partial(_send, network, method) for method in ("GET", "POST"))
    client = SimpleNamespace(get=lambda path, **more: get(f"{manager}/{path.lstrip('/')}", **more))
    with mock.patch.dict(os.environ, dict.fromkeys(folders, str(home))):
        try:
            from pyam import iiasa
        # A release that does not fit its dependencies raises more than ImportError.
        except Exception as error:
            message = f"the provider iiasa needs IIASA's client, pyam ({error!r})"
            cure = 'Run pip install ".[iiasa]" in a clone, or give an export as the scenarios file.'
            raise InputError(Problem(message, cure, "climrisk.toml")) from None
        with (
            mock.patch.multiple(
                iiasa,
                requests=SimpleNamespace(get=get, post=post),
                httpx=SimpleNamespace(Client=lambda **_: client),
                DEFAULT_IIASA_CREDS=home / "no_login",
            ),
            # pyam warns of every empty reply, and a narrow query often gets one.
            mock.patch.object(logging.getLogger("pyam.utils"), "disabled", True),
        ):
            yield iiasa.Connection(auth_url=manager)


def _send(network: Network, method: str, url: str, **options: Any) -> requests.Response:
    timeout = network.settings.timeout_seconds

    def once() -> requests.Response:
        network.pace()
        with connecting(WHAT, urlsplit(url).hostname):
            reply = requests.request(method, url, timeout=timeout, **options)
        raise_if_transient(reply.status_code, reply.headers)
        if not reply.ok:
            raise RefusalError(WHAT, reply.status_code, reply.content)
        reply.encoding = "utf-8"
        try:
            reply.json()
        except requests.JSONDecodeError:
            raise TransientError("the reply is empty, cut off or not JSON") from None
        return reply

    return network.attempt(WHAT, once)
