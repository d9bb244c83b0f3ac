"""The body of every Spark task: hands one parcel to the Node process beside this executor, and returns its receipt."""

from __future__ import annotations

import fcntl
import json
import os
import shutil
import socket
import struct
import subprocess
import sys
import tempfile
import time
import zipimport
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TypedDict

from pyspark import SparkFiles, __version__

START_SECONDS = 60


class Setup(TypedDict):
    """What an executor needs before it can take a parcel."""

    session: str
    node: str
    nodeMajor: str
    sparkVersion: str
    hostScript: str
    bundles: list[str]


class SetupError(Exception):
    """This machine cannot run Lineal. Trying again will not help."""


def write_message(connection: socket.socket, message: bytes) -> None:
    connection.sendall(struct.pack(">I", len(message)) + message)


def read_message(connection: socket.socket) -> bytes:
    return _read(connection, struct.unpack(">I", _read(connection, 4))[0])


def _read(connection: socket.socket, count: int) -> bytes:
    data = bytearray()
    while len(data) < count:
        chunk = connection.recv(count - len(data))
        if not chunk:
            raise EOFError("the other end has gone")
        data += chunk
    return bytes(data)


def relay_all(_partition: int, messages: Iterable[bytes]) -> Iterator[bytes]:
    """A message is a line of JSON and then a parcel. An answer is a line with the outcome and then a receipt."""
    for message in messages:
        setup, _, parcel = message.partition(b"\n")
        yield relay(json.loads(setup), parcel)
    _forget_archives()


def relay(setup: Setup, parcel: bytes) -> bytes:
    """Failures are returned, not raised, so that the driver gets their text and not a JVM stack trace."""
    try:
        with _connect(setup) as connection:
            write_message(connection, parcel)
            return b"done\n" + read_message(connection)
    except SetupError as error:
        return f"unfit\nOn {socket.gethostname()}: {error}".encode()
    except (OSError, EOFError) as error:
        return f"failed\nThe Node process on {socket.gethostname()} ended: {error}".encode()


def _forget_archives() -> None:
    """Before each task PySpark has every cached importer read its archive's index again, which is most of its cost."""
    for path, importer in list(sys.path_importer_cache.items()):
        if isinstance(importer, zipimport.zipimporter):
            del sys.path_importer_cache[path]


def _connect(setup: Setup) -> socket.socket:
    if __version__.split(".")[:2] != setup["sparkVersion"].split(".")[:2]:
        raise SetupError(
            f"Spark is {__version__}, but the driver has {setup['sparkVersion']}. Install the same version everywhere."
        )
    # The working folder is this Spark executor's own, and Spark cleans it up.
    home = Path.cwd() / f"lineal-{setup['session']}"
    home.mkdir(mode=0o700, exist_ok=True)
    with _locked(home / "lock"):
        _unpack(setup["bundles"], home / "packages")
        return _dial(home / "address") or _start_host(setup, home)


@contextmanager
def _locked(path: Path) -> Iterator[None]:
    with path.open("w") as file:
        fcntl.flock(file, fcntl.LOCK_EX)
        yield


def _unpack(bundles: list[str], packages: Path) -> None:
    packages.mkdir(exist_ok=True)
    for name in bundles:
        done = packages / f"{name}.unpacked"
        if not done.exists():
            command = ["tar", "-x", "-o", "-f", SparkFiles.get(name), "-C", str(packages)]
            tar = subprocess.run(command, capture_output=True, text=True, check=False)
            if tar.returncode != 0:
                raise SetupError(f"the driver's packages could not be unpacked: {tar.stderr[-500:]}")
            done.touch()


def _dial(address: Path) -> socket.socket | None:
    connection = socket.socket(socket.AF_UNIX)
    try:
        connection.connect(address.read_text())
    except OSError:
        connection.close()
        return None
    return connection


def _start_host(setup: Setup, home: Path) -> socket.socket:
    node = _find_node(setup)
    # A socket's path must be short, so it gets a private folder of its own.
    path = os.path.join(tempfile.mkdtemp(prefix="lineal-host-", dir="/tmp"), "socket")
    (home / "address").write_text(path)
    packages = home / "packages"
    # The leader of this process group is Spark's Python daemon, which lives as long as the executor.
    command = [node, str(packages / setup["hostScript"]), path, str(packages), str(os.getpgrp())]
    with (home / "log").open("ab") as log:
        host = subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=log, stderr=log)
    deadline = time.monotonic() + START_SECONDS
    while host.poll() is None and time.monotonic() < deadline:
        connection = _dial(home / "address")
        if connection:
            return connection
        time.sleep(0.01)
    host.kill()
    raise SetupError(f"Node did not start. Its log ends: {(home / 'log').read_text()[-2000:]}")


def _find_node(setup: Setup) -> str:
    node = shutil.which(setup["node"])
    if node is None:
        raise SetupError(
            f'there is no "{setup["node"]}". Install Node on every worker, or set cluster.node to its path.'
        )
    version = subprocess.run([node, "--version"], capture_output=True, text=True, check=False).stdout.strip()
    if not version.startswith(f"v{setup['nodeMajor']}."):
        raise SetupError(
            f"Node is {version or 'broken'}, but the driver has Node {setup['nodeMajor']}. "
            "Install the same major version everywhere, or set cluster.node to its path."
        )
    return node
