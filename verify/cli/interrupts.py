"""Ctrl-C for a command whose main thread may be inside a solver, where Python handles no signal."""

from __future__ import annotations

import os
import signal
import socket
import threading
import time

INTERRUPTED = 128 + signal.SIGINT
GRACE_SECONDS = 1.2  # for the main thread to stop its workers and clear up by itself


def exit_soon_after_ctrl_c() -> None:
    """Have a thread end the process, unless it ends by itself. Workers end with their parent."""
    reader, writer = socket.socketpair()
    writer.setblocking(False)
    # The interpreter writes each signal's number there as it arrives, whatever the main thread is doing.
    signal.set_wakeup_fd(writer.fileno(), warn_on_full_buffer=False)

    def watch() -> None:
        with reader, writer:
            while signal.SIGINT not in reader.recv(4096):
                pass
            time.sleep(GRACE_SECONDS)
            os._exit(INTERRUPTED)

    threading.Thread(target=watch, name="ctrl-c", daemon=True).start()
