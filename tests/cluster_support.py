"""A real Dask scheduler and workers on loopback. The workers import this too."""

import importlib.util
import json
import os
import socket
import subprocess
import sys
import time
from pathlib import Path

import pytest

_LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


def need(present, what):
    """Skip without it, except where .ci/run has provided it."""
    if not present:
        required = os.environ.get("CLIMRISK_TEST_CLUSTER") == "required"
        (pytest.fail if required else pytest.skip)(f"needs {what}")


def need_extra(name, module):
    need(importlib.util.find_spec(module), f"the extra `{name}`")


def closed_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.05)


def stall(victim, mark, function, task):
    """In the process ``victim``, a shard says that it has begun, and never ends."""
    if os.getpid() == victim:
        mark.touch()
        time.sleep(300)
    return function(task)


class Dask:
    def __init__(self, folder):
        self.folder, self.workers, self.client = folder, [], None
        self._file = folder / "scheduler.json"
        self.scheduler = self._start("scheduler", "--port", "0")

    def _start(self, *words):
        here = Path(__file__).parent
        environment = os.environ | {
            "PYTHONPATH": os.pathsep.join([str(here), str(here.parent)]),
            "DASK_TEMPORARY_DIRECTORY": str(self.folder),
        }
        command = [sys.executable, "-m", "dask", *words, *_LOOPBACK, "--scheduler-file", self._file]
        with (self.folder / "log").open("a") as log:
            return subprocess.Popen(command, env=environment, stdout=log, stderr=log)

    def connect(self):
        from distributed import Client

        until(lambda: self._file.exists() and self._file.read_text().endswith("}"))
        self.address = json.loads(self._file.read_text())["address"]
        self.client = Client(self.address, set_as_default=False, timeout=60)

    def scale(self, count):
        self.workers = [worker for worker in self.workers if worker.poll() is None]
        while len(self.workers) > count:
            kill(self.workers.pop())
        while len(self.workers) < count:
            self.workers.append(self._start("worker", "--nthreads", "1", "--no-nanny"))
        until(lambda: len(self.client.nthreads()) == count)

    def shards_done(self):
        """By each worker."""
        return self.client.run(lambda dask_worker: dask_worker.state.executed_count)

    def close(self):
        try:
            if self.client:
                self.client.close()
        finally:
            for process in (*self.workers, self.scheduler):
                kill(process)


def kill(process):
    process.kill()
    process.wait()
