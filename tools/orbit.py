"""Measures the viewer from outside: on a virtual display of its own, moved by xdotool."""

import mmap
import os
import subprocess
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from program import PROGRAM

WIDTH, HEIGHT, SECONDS = 1280, 720, 8
# A stretch of one row that lies within the view.
ROW, LEFT, RIGHT = 400, 300, 900


@contextmanager
def running(command: list[str], environment: dict[str, str]) -> Iterator["subprocess.Popen[str]"]:
    with subprocess.Popen(command, env=environment, stdout=subprocess.PIPE, text=True) as process:
        try:
            yield process
        finally:
            process.terminate()


def processor_share(process: int, seconds: float) -> float:
    """The share of one core that a process takes over the next `seconds`."""

    def ticks() -> int:
        return sum(map(int, Path(f"/proc/{process}/stat").read_text().rsplit(")", 1)[1].split()[11:13]))

    before = ticks()
    time.sleep(seconds)
    return (ticks() - before) / os.sysconf("SC_CLK_TCK") / seconds


def pictures_a_second(screen: mmap.mmap, environment: dict[str, str]) -> float:
    """Drags across the view, and counts how often it changes."""
    moves = [f"mousemove {600 + abs(step % 240 - 120)} 150 sleep 0.016" for step in range(60 * SECONDS)]
    drag = f"mousemove 720 150 sleep 0.3 mousedown 1 {' '.join(moves)} mouseup 1"
    start = len(screen) - 4 * WIDTH * (HEIGHT - ROW)
    changes: list[float] = []
    with running(["xdotool", *drag.split()], environment) as hand:
        last = b""
        while hand.poll() is None:
            now = screen[start + 4 * LEFT : start + 4 * RIGHT]
            if now != last:
                changes.append(time.perf_counter())
            last = now
            time.sleep(0.004)
    return (len(changes) - 2) / (changes[-1] - changes[1])


def measure(folder: Path) -> tuple[float, float]:
    """Pictures a second while orbiting the showcase, and the share of a core that the still viewer takes."""
    server = ["Xvfb", "-displayfd", "1", "-screen", "0", f"{WIDTH}x{HEIGHT}x24", "-fbdir", str(folder)]
    with running(server, dict(os.environ)) as display:
        number = next(iter(display.stdout or ())).strip()
        environment = os.environ | {"DISPLAY": f":{number}", "WAYLAND_DISPLAY": "", "XDG_STATE_HOME": str(folder)}
        with running([str(PROGRAM)], environment) as viewer, (folder / "Xvfb_screen0").open("rb") as file:
            while processor_share(viewer.pid, 2) > 0.1:
                pass
            rate = pictures_a_second(mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ), environment)
            time.sleep(SECONDS)
            return rate, processor_share(viewer.pid, SECONDS)
