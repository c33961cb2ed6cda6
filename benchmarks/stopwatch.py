"""Run a command, and print its exit status, wall time in seconds and peak memory in bytes.

This is a small process of its own, since Linux starts a child's peak at the size of its parent.
"""

import os
import re
import subprocess
import sys
import threading
import time
from contextlib import suppress
from pathlib import Path


def memory_bytes(pid: int, kind: str) -> int:
    """`VmRSS` is a process's size now, and `VmHWM` its peak. One that has ended has neither."""
    stated = re.search(rf"{kind}:\s+(\d+) kB", Path(f"/proc/{pid}/status").read_text())
    return 1024 * int(stated[1]) if stated else 0


def _note_peaks(pid: int, peaks: dict[int, int]) -> None:
    with suppress(OSError):
        peaks[pid] = max(peaks.get(pid, 0), memory_bytes(pid, "VmHWM"))
        for children in Path(f"/proc/{pid}/task").glob("*/children"):
            for child in children.read_text().split():
                _note_peaks(int(child), peaks)


def _watch(pid: int, peaks: dict[int, int]) -> None:
    while True:
        time.sleep(0.25)
        _note_peaks(pid, peaks)


def main(command: list[str]) -> None:
    """The peaks of a command's processes are added up."""
    peaks: dict[int, int] = {}
    started = time.perf_counter()
    with subprocess.Popen(command) as process:
        threading.Thread(target=_watch, args=(process.pid, peaks), daemon=True).start()
        _, status, usage = os.wait4(process.pid, 0)
    seconds = time.perf_counter() - started
    print(os.waitstatus_to_exitcode(status), seconds, max(1024 * usage.ru_maxrss, sum(peaks.values())))


if __name__ == "__main__":
    main(sys.argv[1:])
