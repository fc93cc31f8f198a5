"""What the tools share: running the release build, and printing Markdown tables."""

import json
import os
import subprocess
import sys
import time
from collections.abc import Iterable
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
PROGRAM = Path(os.environ.get("HALATION", ROOT / "target/release/halation"))


def execute(*arguments: object) -> str:
    """What a command prints."""
    if not PROGRAM.exists():
        sys.exit(f"{PROGRAM} is not built: run `tools/run --version`, or set HALATION")
    done = subprocess.run([PROGRAM, *map(str, arguments)], capture_output=True, text=True, check=False)
    if done.returncode != 0:
        sys.exit(done.stderr)
    return done.stdout


def run(*arguments: object) -> Any:
    """The JSON that a command prints."""
    return json.loads(execute(*arguments, "--json"))


def sets(words: str) -> list[str]:
    """The flags for some `KEY=VALUE` words."""
    return [f"--set={word}" for word in words.split()]


def frame_ms(*arguments: object, frames: int = 5) -> float:
    return float(run("bench", *arguments, "--frames", frames)["frame_ms"]["median"])


def delivered_ms(*arguments: object) -> float:
    """The time of a frame that is also read back, as the rasterising peers' frames are."""
    results = run("bench", *arguments, "--frames", 5)
    return float(results["frame_ms"]["median"] + results["read_back_ms"])


def cost(*arguments: object, cache: Path | None = None) -> tuple[float, int]:
    """A command's seconds on the wall clock and its peak resident bytes, with caches kept in `cache` if given."""
    environment = os.environ | ({"XDG_CACHE_HOME": str(cache)} if cache else {})
    start = time.perf_counter()
    process = subprocess.Popen([PROGRAM, *map(str, arguments)], stdout=subprocess.DEVNULL, env=environment)
    _, status, usage = os.wait4(process.pid, 0)
    if status != 0:
        sys.exit(f"{PROGRAM} failed on {arguments}")
    return time.perf_counter() - start, usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)


def row(cells: Iterable[object]) -> str:
    return "| " + " | ".join(map(str, cells)) + " |"


def heading(*cells: object) -> str:
    return f"\n{row(cells)}\n{'|---' * len(cells)}|"
