"""Times commands as whole processes, and checks what they write against GNU sed."""

import json
import math
import os
import shutil
import signal
import sys
import time
import zlib
from pathlib import Path

import inputs

HERE = Path(__file__).resolve().parent
TARGET = HERE.parents[1] / "target"
SECONDS_ALLOWED = 10
OUTPUTS = ["out", "w1", "w2"]

# The program, its arguments from the 0th on, and a file for its standard input.
Command = tuple[str, tuple[str, ...], str]


def find(name: str) -> str:
    return os.path.abspath(shutil.which(name) or sys.exit(f"{name} is not installed"))


def installed(program: str) -> str:
    """A copy, as the peers are. The kernel takes longer to map a file that a linker has just written."""
    return shutil.copy(program, os.path.abspath("installed-sed"))


def table(name: str, words: list[str]) -> list[dict]:
    rows = map(json.loads, (HERE / name).read_text("utf-8").splitlines())
    chosen = [row for row in rows if not words or any(word in row["name"] for word in words)]
    return chosen or sys.exit("no name holds one of these words")


def enter_data_folder() -> None:
    folder = TARGET / "tmp" / "everyday"
    folder.mkdir(parents=True, exist_ok=True)
    os.chdir(folder)
    if not Path("done").exists():
        inputs.make(folder)
        Path("done").touch()


def input_file(name: str) -> str:
    """`log@500` is the first 500 kB of `log`, cut at a line's end."""
    if not Path(name).exists():
        whole, kilobytes = name.split("@")
        head = Path(whole).read_bytes()[: int(kilobytes) * 1000]
        Path(name).write_bytes(head[: head.rfind(b"\n") + 1] or head + b"\n")
    return name


def run(command: Command) -> tuple[float, list[int] | None]:
    """The seconds taken, and checksums of what was written, or None after a failure."""
    program, arguments, standard_input = command
    for name in OUTPUTS:
        Path(name).unlink(missing_ok=True)
    streams = [
        (os.POSIX_SPAWN_OPEN, 0, standard_input, os.O_RDONLY, 0),
        (os.POSIX_SPAWN_OPEN, 1, "out", os.O_WRONLY | os.O_CREAT, 0o644),
        (os.POSIX_SPAWN_OPEN, 2, os.devnull, os.O_WRONLY, 0),
    ]
    start = time.perf_counter()
    child = os.posix_spawn(program, arguments, {"LC_ALL": "C.UTF-8", "PATH": os.environ["PATH"]}, file_actions=streams)
    signal.signal(signal.SIGALRM, lambda *_: os.kill(child, signal.SIGKILL))
    signal.alarm(SECONDS_ALLOWED)
    status = os.waitpid(child, 0)[1]
    took = time.perf_counter() - start
    signal.alarm(0)
    return took, None if status else [zlib.crc32(Path(name).read_bytes()) for name in OUTPUTS if Path(name).exists()]


def best_times(reference: Command, peers: list[Command], ours: list[Command]) -> dict[Command, float]:
    """Of the commands that write what the reference does. A peer runs again only if it could win."""
    first = {command: run(command) for command in dict.fromkeys([reference, *peers, *ours])}
    expected = first[reference][1] or sys.exit(f"GNU sed fails on {reference[1]}")
    best = {command: took for command, (took, written) in first.items() if written == expected}
    if not all(command in best for command in ours):
        sys.exit(f"our sed is wrong on {reference[1]}")
    rival = min((best[peer] for peer in peers if peer in best), default=0)
    again = [peer for peer in peers if best.get(peer, math.inf) < 1.5 * rival + 0.002] + ours
    for _ in range(30 if rival < 0.01 else 3 if rival < 0.5 else 1):
        for command in again:
            best[command] = min(best[command], run(command)[0])
    return best


def summary(ratios: dict[str, float], extreme=min) -> str:
    mean = math.exp(sum(map(math.log, ratios.values())) / len(ratios))
    worst, word = extreme(ratios, key=ratios.get), "lowest" if extreme is min else "highest"
    return f"{mean:.2f}x on {len(ratios)} rows; the {word} is {worst}, at {ratios[worst]:.2f}x"
