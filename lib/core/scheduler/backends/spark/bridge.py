"""Lineal's Spark application. It runs each parcel from the Node driver as one Spark task, and decides nothing.

Every message, in either direction, is a JSON header and then a body of bytes. The bridge ends when the socket closes.
"""

from __future__ import annotations

import json
import os
import queue
import socket
import sys
import tarfile
import threading
import time
from pathlib import Path
from typing import Any

from pyspark import SparkContext, __version__
from pyspark.core.rdd import _wrap_function
from pyspark.serializers import NoOpSerializer
from relay import read_message, relay_all, write_message

Header = dict[str, Any]
POLL_SECONDS = 0.5


class Bridge:
    def __init__(self, driver: socket.socket, folder: Path) -> None:
        self.driver = driver
        self.folder = folder
        self.sending = threading.Lock()
        self.parcels: queue.SimpleQueue[tuple[Header, bytes]] = queue.SimpleQueue()
        self.couriers = 0
        self.spark = SparkContext()
        jvm: Any = self.spark._jvm  # Its objects have no types on this side.
        self.pair = jvm.scala.Tuple2
        self.to_seq = jvm.PythonUtils.toSeq
        self.python_rdd = jvm.PythonRDD
        # Every task runs the same function. Wrapping it once saves dozens of calls into the JVM for each.
        self.function = _wrap_function(self.spark, relay_all, NoOpSerializer(), NoOpSerializer())
        self.bytes_tag = self.spark._jsc.emptyRDD().classTag()
        self.scala_context = self.spark._jsc.sc()

    def send(self, header: Header, body: bytes = b"") -> None:
        with self.sending:
            write_message(self.driver, json.dumps(header).encode())
            write_message(self.driver, body)

    def serve(self, inbox: queue.SimpleQueue[tuple[Header, bytes] | None]) -> None:
        self.send({"kind": "ready"})
        threading.Thread(target=self.watch_executors, daemon=True).start()
        while message := inbox.get():
            header = message[0]
            if header["kind"] == "bundle":
                self.add_bundle(header)
            elif header["kind"] == "cancel":
                self.scala_context.cancelJobGroupAndFutureJobs(str(header["id"]))
            else:
                # Each thread holds a connection to the JVM, so threads are kept and not made for each parcel.
                for _ in range(self.couriers, header["concurrent"]):
                    threading.Thread(target=self.carry_parcels, daemon=True).start()
                    self.couriers += 1
                self.parcels.put(message)

    def add_bundle(self, header: Header) -> None:
        path = self.folder / header["name"]
        with tarfile.open(path, "w", format=tarfile.GNU_FORMAT, dereference=True) as bundle:
            for source, name in header["files"]:
                bundle.add(source, name, recursive=False)
            for name, target in header["links"]:
                link = tarfile.TarInfo(name)
                link.type, link.linkname = tarfile.SYMTYPE, target
                bundle.addfile(link)
        self.spark.addFile(str(path))

    def carry_parcels(self) -> None:
        while True:
            header, parcel = self.parcels.get()
            try:
                outcome, _, body = self.run(header, parcel).partition(b"\n")
            except Exception as error:  # Whatever Spark raises, the driver must get an answer.
                outcome, body = b"failed", str(error).encode()
            self.send({"kind": "receipt", "id": header["id"], "outcome": outcome.decode()}, body)

    def run(self, header: Header, parcel: bytes) -> bytes:
        setup = json.dumps({**header["setup"], "sparkVersion": __version__}).encode()
        # Only the JVM's makeRDD can say where a partition should run.
        placed = self.to_seq([self.pair(bytearray(setup + b"\n" + parcel), self.to_seq([header["location"]]))])
        task = self.python_rdd(self.scala_context.makeRDD(placed, self.bytes_tag), self.function, False, False)
        self.spark.setJobGroup(str(header["id"]), "Lineal task", True)
        return bytes(task.asJavaRDD().collect().get(0))

    def watch_executors(self) -> None:
        known: list[Header] | None = None
        while not self.scala_context.isStopped():
            listed = self.scala_context.statusStore().executorList(True)
            summaries = [listed.apply(i) for i in range(listed.size())]
            now = [{"id": each.id(), "address": each.hostPort(), "cores": each.totalCores()} for each in summaries]
            if now != known:
                self.send({"kind": "executors", "executors": now})
            known = now
            time.sleep(POLL_SECONDS)
        os._exit(1)


def listen(driver: socket.socket, inbox: queue.SimpleQueue[tuple[Header, bytes] | None], patience: float) -> None:
    """Runs from the very start, so that a bridge whose driver has gone ends even while Spark is still starting."""
    try:
        while True:
            inbox.put((json.loads(read_message(driver)), read_message(driver)))
    except (EOFError, OSError):
        inbox.put(None)
        time.sleep(patience)
        os._exit(1)


def main(address: str) -> None:
    driver = socket.socket(socket.AF_UNIX)
    driver.connect(address)
    inbox: queue.SimpleQueue[tuple[Header, bytes] | None] = queue.SimpleQueue()
    threading.Thread(target=listen, args=(driver, inbox, 10), daemon=True).start()
    bridge = Bridge(driver, Path(address).parent)
    try:
        bridge.serve(inbox)
    finally:
        bridge.spark.stop()


if __name__ == "__main__":
    main(sys.argv[1])
