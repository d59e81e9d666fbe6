"""The engine as a child process.

Two threads write and read its pipes. So Ctrl-C, which only the main thread gets, never cuts a message short.
"""

from __future__ import annotations

import contextlib
import itertools
import os
import signal
import socket
import subprocess
import tempfile
import threading
from collections.abc import Iterable, Mapping
from io import FileIO
from queue import SimpleQueue
from typing import Any

from ._errors import EngineError
from ._node import engine_command, engine_environment
from ._protocol import encode, read_message

#: The messages of one call. None means that the engine has ended.
Inbox = SimpleQueue[dict[str, Any] | None]

_BUFFER_BYTES = 2**22
_QUOTED_BYTES = 2000
_EXIT_SECONDS = 5


class EngineProcess:
    def __init__(self) -> None:
        limit = os.environ.get("SOFTMEANS_MEMORY_LIMIT")
        self._log = tempfile.TemporaryFile(buffering=0)  # noqa: SIM115
        command = [*engine_command(), "serve", *(["--memory-limit", limit] if limit else [])]
        requests, self._requests = _channel()
        self._replies, replies = _channel()
        with requests, replies:
            self._child = subprocess.Popen(
                command,
                stdin=requests,
                stdout=replies,
                stderr=self._log,
                env=engine_environment(),
                # A terminal sends Ctrl-C to a whole group of processes, so the engine has a group of its own.
                start_new_session=True,
                creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
            )
        self._ids = itertools.count()
        self._inboxes: dict[int, Inbox] = {}
        self._outbox: SimpleQueue[Iterable[bytes | memoryview] | None] = SimpleQueue()
        #: How the engine ended, as the end of a sentence. None while it runs.
        self.ending: str | None = None
        self._reader = threading.Thread(target=self._read, name="softmeans reader", daemon=True)
        self._reader.start()
        threading.Thread(target=self._write, name="softmeans writer", daemon=True).start()

    def has_ended(self) -> bool:
        if self._child.poll() is not None:
            self._reader.join()
        return self.ending is not None

    def open_call(self) -> tuple[int, Inbox]:
        number = next(self._ids)
        inbox = self._inboxes[number] = SimpleQueue()
        if self.ending is not None:
            inbox.put(None)
        return number, inbox

    def close_call(self, number: int) -> None:
        del self._inboxes[number]

    def send(self, message: Mapping[str, Any]) -> None:
        self._outbox.put(encode(message))

    def failure(self) -> EngineError:
        error = EngineError(f"The softmeans engine {self.ending}\nThe next call starts it again.")
        error.code = "engine-ended"
        return error

    def stop(self) -> None:
        """Ends the engine, and with it any call that runs."""
        self._child.terminate()
        self._reader.join(_EXIT_SECONDS)
        self._child.kill()
        self._reader.join()

    def disown(self) -> None:
        """Lets go of the pipes in a forked process. The engine remains the parent's."""
        for file in (self._requests, self._replies, self._log):
            file.close()
        self._child.returncode = 0

    def _write(self) -> None:
        with self._requests, contextlib.suppress(OSError):
            while self._write_next():
                pass
        self._child.terminate()

    def _write_next(self) -> bool:
        """Writes one message, and holds on to none of its arrays after that."""
        pieces = self._outbox.get()
        for piece in pieces or ():
            rest = memoryview(piece)
            while rest.nbytes:
                rest = rest[self._requests.write(rest) :]
        return pieces is not None

    def _read(self) -> None:
        fault = ""
        try:
            while True:
                self._deliver(read_message(self._replies))
        except (EOFError, ConnectionError):
            pass
        except Exception as error:
            fault = f"was stopped, since its answer could not be read ({error!r})."
            self._child.kill()
        status = self._child.wait()
        self.ending = fault or _ending(status, self._last_words())
        self._replies.close()
        self._log.close()
        self._outbox.put(None)
        for inbox in list(self._inboxes.values()):
            inbox.put(None)

    def _deliver(self, message: dict[str, Any]) -> None:
        if inbox := self._inboxes.get(message["id"]):
            inbox.put(message)

    def _last_words(self) -> str:
        self._log.seek(max(0, self._log.seek(0, os.SEEK_END) - _QUOTED_BYTES))
        return self._log.read().decode(errors="replace").strip()


def _channel() -> tuple[FileIO, FileIO]:
    """The end to read and the end to write. A pair of sockets has no port, and is thrice as quick as a pipe."""
    if os.name == "posix":
        reader, writer = socket.socketpair()
        with contextlib.suppress(OSError):
            writer.setsockopt(socket.SOL_SOCKET, socket.SO_SNDBUF, _BUFFER_BYTES)
        # A default time-out of the program's own sockets must not apply here.
        reader.setblocking(True)
        writer.setblocking(True)
        ends = reader.detach(), writer.detach()
    else:
        ends = os.pipe()
    return FileIO(ends[0], "r"), FileIO(ends[1], "w")


def _ending(status: int, last_words: str) -> str:
    if status >= 0:
        cause = f"ended with status {status}."
    elif signal.Signals(-status).name == "SIGKILL":
        cause = "was killed. The system does that when memory runs out: SOFTMEANS_MEMORY_LIMIT bounds it."
    else:
        cause = f"ended on {signal.Signals(-status).name}."
    return f"{cause} It said:\n{last_words}" if last_words else cause
