#!/usr/bin/env python3
"""Times --recursive beside `rg -l` on a tree of 50,000 files, and --as-text on CRLF beside the clean file.

A ratio is our time over the other's, so less is better. Each time is the best of five.
"""

import argparse
import os
import random
import shutil
import subprocess
import sys
from pathlib import Path

from timing import TARGET, enter_data_folder, find, input_file, installed, run, summary, table

FILES, MATCHES, RUNS = 50_000, 10, 5
CRLF = "input-with-crlf"

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("words", nargs="*", help="time on CRLF only the scripts whose names hold one of these")
parser.add_argument("--sed", default=str(TARGET / "release/sed"), type=find)
options = parser.parse_args()
rg, git = find("rg"), find("git")
rows = table("workloads.jsonl", options.words)
enter_data_folder()
sed = installed(options.sed)


def make_tree(top: Path) -> list[Path]:
    """Of files from 0.2 to 12 kB, 25 in a folder. Returns those that are to have a match."""
    text, chance = Path("prose").read_bytes(), random.Random(1)
    names = [top / f"d{number // 1000}" / f"e{number // 25}" / f"f{number}.c" for number in range(FILES)]
    if not top.exists():
        for name in names:
            name.parent.mkdir(parents=True, exist_ok=True)
            start = chance.randrange(len(text) - 12_000)
            name.write_bytes(text[start : start + int(200 * 60 ** chance.random())] + b"\n")
    return names[:: FILES // MATCHES]


def time_tree(label: str, top: Path, matching: list[Path]) -> None:
    theirs = (rg, ("rg", "-l", "old_name", str(top)), os.devnull)
    ours = (sed, ("sed", "-i", "--recursive", "s/old_name/new_name/g", str(top)), os.devnull)
    best = [float("inf")] * 2
    for _ in range(RUNS):
        for name in matching:
            name.write_bytes(b"call(old_name);\n" * 100)
        best = [min(least, run(command)[0]) for least, command in zip(best, [theirs, ours])]
        if any(name.read_bytes() != b"call(new_name);\n" * 100 for name in matching):
            sys.exit("our sed is wrong on the tree")
    print(f"{label:28}{best[0] * 1e3:9.1f}{best[1] * 1e3:9.1f}{best[1] / best[0]:7.2f}x", flush=True)


# Inside a checkout, git would be asked about the plain tree too.
top = Path(os.environ.get("TMPDIR", "/tmp")) / f"exact-sed-tree-{os.getuid()}"
matching = make_tree(top)
print(f"{'times in ms':28}{'rg -l':>9}{'ours':>9}")
try:
    time_tree("a plain tree", top, matching)
    (top / ".gitignore").write_text("*.o\n/target\n")
    subprocess.run([git, "-C", top, "init", "-q"], check=True)
    subprocess.run([git, "-C", top, "add", "--intent-to-add", "."], check=True)
    time_tree("a git work tree", top, matching)
finally:
    shutil.rmtree(top)

ratios = {}
print(f"\n{'times in ms':28}{'clean':>9}{'CRLF':>9}")
for row in rows:
    clean = input_file(row["input"])
    text = Path(clean).read_bytes()
    if len(text) < 100_000 or b"\r" in text:
        continue
    Path(CRLF).write_bytes(text.replace(b"\n", b"\r\n"))
    commands = [
        (sed, ("sed", *row["args"], clean), os.devnull),
        (sed, ("sed", "--as-text", *row["args"], CRLF), os.devnull),
    ]
    outputs = [(run(command), Path("out").read_bytes())[1] for command in commands]
    # A script can print the name of its file.
    if outputs[0].replace(b"\n", b"\r\n") != outputs[1].replace(CRLF.encode(), clean.encode()):
        sys.exit(f"our sed is wrong on {row['name']}")
    best = [min(times) for times in zip(*([run(command)[0] for command in commands] for _ in range(RUNS)))]
    ratios[row["name"]] = best[1] / best[0]
    print(f"{row['name']:28}{best[0] * 1e3:9.1f}{best[1] * 1e3:9.1f}{ratios[row['name']]:7.2f}x", flush=True)
print(summary(ratios, max))
