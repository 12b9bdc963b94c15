#!/usr/bin/env python3
"""Times one thread of our sed on a dozen substitutions beside ripgrep with PCRE2, sd and Perl.

A ratio is the fastest correct tool's best time over ours. The inputs are ASCII, so ripgrep is spared
Unicode, as Perl is by default.
"""

import argparse
import os
import re

from timing import TARGET, best_times, enter_data_folder, find, input_file, summary, table

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("words", nargs="*", help="run the rows whose names hold one of these")
parser.add_argument("--sed", default=str(TARGET / "release/sed"), type=find)
options = parser.parse_args()
gnu, rg, sd, perl = map(find, ["sed", "rg", "sd", "perl"])
rows = table("substitutions.jsonl", options.words)
enter_data_folder()

ratios = {}
print(f"{'times in ms':16}{'rg -P':>9}{'sd':>9}{'perl':>9}{'ours':>9}")
for row in rows:
    file, pattern = input_file(row["input"]), row["pattern"]
    script = f"s~{pattern}~{row['replacement']}~g"
    dollars = re.sub(r"\\(\d)", r"${\1}", row["replacement"])
    for_perl = pattern.replace("@", r"\@")
    peers = [
        (rg, ("rg", "-P", "--no-unicode", "--passthru", "-r", dollars, "-e", pattern, file), os.devnull),
        (sd, ("sd", pattern, dollars), file),
        (perl, ("perl", "-pe", f"s~{for_perl}~{dollars}~g", file), os.devnull),
    ]
    ours = (options.sed, ("sed", "--jobs=1", "-E", script, file), os.devnull)
    best = best_times((gnu, ("sed", "-E", script, file), os.devnull), peers, [ours])
    ratios[row["name"]] = min(best[peer] for peer in peers if peer in best) / best[ours]
    times = "".join(f"{best[each] * 1e3:9.1f}" if each in best else f"{'differs':>9}" for each in [*peers, ours])
    print(f"{row['name']:16}{times}{ratios[row['name']]:7.2f}x", flush=True)
print(summary(ratios))
