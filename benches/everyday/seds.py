#!/usr/bin/env python3
"""Times our sed on everyday scripts beside GNU sed, BusyBox and uutils sed.

A ratio is the fastest correct peer's best time over ours, with the default threads and with one.
"""

import argparse
import os

from timing import TARGET, best_times, enter_data_folder, find, input_file, installed, run, summary, table

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("words", nargs="*", help="run the rows whose names hold one of these")
parser.add_argument("--sed", default=str(TARGET / "release/sed"), type=find)
parser.add_argument("--uutils", default=str(TARGET / "uutils/bin/sed"), type=find)
options = parser.parse_args()
programs, dd = [find("sed"), find("busybox"), options.uutils], find("dd")
rows = table("workloads.jsonl", options.words)
enter_data_folder()
sed = installed(options.sed)

ratios = {"default": {}, "--jobs=1": {}, "a plain copy": {}}
print(f"{'times in ms':24}{'peer':>8}" + "".join(f"{kind:>17}" for kind in ratios))
for row in rows:
    file = input_file(row["input"])
    peers = [(program, ("sed", *row["args"], file), os.devnull) for program in programs]
    ours = [(sed, ("sed", *jobs, *row["args"], file), os.devnull) for jobs in ([], ["--jobs=1"])]
    best = best_times(peers[0], peers, ours)
    rival = min(best[peer] for peer in peers if peer in best)
    copy = min(run((dd, ("dd", "bs=128k"), file))[0] for _ in range(2))
    line = f"{row['name']:24}{rival * 1e3:8.1f}"
    for of_kind, took in zip(ratios.values(), [*map(best.get, ours), copy]):
        of_kind[row["name"]] = rival / took
        line += f"{took * 1e3:9.1f}{rival / took:7.2f}x"
    print(line, flush=True)
for kind, of_kind in ratios.items():
    print(f"{kind}: {summary(of_kind)}")
