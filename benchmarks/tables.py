#!/usr/bin/env python3
"""Measures the tables of docs/performance.md and prints them. With --write, it puts them into that page.

    dotnet build && benchmarks/tables.py [--write] [TABLE...]

The counts are exact on any machine. For the table `tool`, use an idle one.
"""

import functools
import json
import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
OBSGEN = ROOT / "generator/ObsGen.Cli/bin/Debug/net10.0/obsgen"
PAGE = ROOT / "docs/performance.md"
EXAMPLE = (ROOT / "observers-spec/motors/horvath.toml").read_text()
SALIENT = (ROOT / "observers-spec/motors/interior.toml").read_text()
TARGETS = ["cortex-m0plus", "cortex-m3", "cortex-m4"]
TUNABLE = '\n[tunable]\nresistance = ["50%", "200%"]\ninductance = ["50%", "150%"]\nflux = ["80%", "120%"]\n'
PEER = "fixed_smo"


def bench(names, *options, motor=EXAMPLE):
    """The rows of one `obsgen bench`, by name. Only a run of all observers has the baselines."""
    Path("motor.toml").write_text(motor)
    command = [OBSGEN, "bench", *names, *options, "--json", *(["--no-baselines"] if names else [])]
    result = json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout)
    return {row["name"]: row for row in result["observers"] + result["baselines"]}


def with_settings(names, lines):
    return EXAMPLE + "".join(f"\n[observer.{name}]\n{lines}\n" for name in names)


def number(value):
    return "" if value is None else f"{round(value):,}"


def counts(row):
    return "" if row is None else f"{number(row['mean_instructions'])} / {number(row['worst_instructions'])}"


def cycles(row):
    low, high = (number(row["cycles_estimate"][key]) for key in ("mean_low", "mean_high"))
    return low if low == high else f"{low}-{high}"


def markdown(headings, rows):
    lines = ["| " + " | ".join(cells) + " |" for cells in [headings, *rows]]
    return "\n".join([lines[0], "|---" * len(headings) + "|", *lines[1:]])


@functools.cache
def on_target(target):
    """The fixed-point baseline, every observer, then the float baselines. `injection` needs a salient motor."""
    rows = bench([], "--target", target) | bench(["injection"], "--target", target, motor=SALIENT)
    return dict(sorted(rows.items(), key=lambda item: (item[0] != PEER, "float" in item[0], item[0])))


def tolerance():
    names = ["hybrid", "kre", "ekf", "adaptive"]
    columns = []
    for target in ("cortex-m3", "cortex-m0plus"):
        code = f'\n[code]\ntolerance = "0.05 deg"\ncore = "{target}"\n'
        for table, peer in (("", on_target(target)[PEER]), (code, None)):
            bare = bench(["hybrid"], "--target", target, motor=with_settings(["hybrid"], "monitor = false") + table)
            found = bench(names, "--target", target, motor=EXAMPLE + table) if table else on_target(target)
            columns.append([counts(row) for row in (peer, bare["hybrid"], *(found[name] for name in names))])

    titles = [f"`{PEER}`, by hand", "`hybrid`, monitor off", *(f"`{name}`" for name in names)]
    return markdown(["", "M3", "M3, 0.05 deg", "M0+", "M0+, 0.05 deg"], zip(titles, *columns))


def instructions():
    m0, m3, m4 = (on_target(target) for target in TARGETS)
    rows = [
        [f"`{name}`", counts(row), number(row["hostile_instructions"]), counts(m0[name]), counts(m4[name])]
        + [number(size) for size in (row["flash"], m0[name]["flash"], row["ram"], row["stack"])]
        for name, row in m3.items()
    ]
    return markdown(["Observer", "M3", "M3 hostile", "M0+", "M4F", "Flash", "Flash, M0+", "RAM", "Stack"], rows)


def estimates():
    targets = [on_target(target) for target in TARGETS]
    rows = [
        [f"`{name}`"]
        + [f"{cycles(target[name])} / {number(target[name]['cycles_estimate']['worst'])}" for target in targets]
        + [number(row["c28x_cycles_estimate"] and round(row["c28x_cycles_estimate"], -2))]
        for name, row in targets[0].items()
    ]
    return markdown(["Observer", "M0+", "M3", "M4F", "C28x"], rows)


def bounds():
    targets = [on_target(target) for target in TARGETS]

    def cell(row):
        return " / ".join(number(row["bound"][key]) for key in ("instructions", "cycles", "stack"))

    # The float baselines have none on a core without an FPU.
    names = [name for name in targets[0] if "float" not in name]
    rows = [[f"`{name}`", *(cell(on[name]) if on[name]["bound"] else "none" for on in targets)] for name in names]
    return markdown(["Observer", "M0+", "M3", "M4F"], rows)


def options():
    names = ["hybrid", "kre", "ekf", "ekf_load_flux"]
    kalman = names[2:]
    tuned = bench(names, motor=EXAMPLE + TUNABLE)
    variants = {
        "Defaults": bench(names),
        "`monitor = false`": bench(names, motor=with_settings(names, "monitor = false")),
        "`gain_interval = 4`": bench(kalman, motor=with_settings(kalman, "gain_interval = 4")),
        "Both": bench(kalman, motor=with_settings(kalman, "monitor = false\ngain_interval = 4")),
        "The salient motor `interior`": bench(names, motor=SALIENT),
        "R, L and flux [tunable](tuning.md)": tuned,
    }
    rows = [[title, *(counts(found.get(name)) for name in names)] for title, found in variants.items()]
    rows.append(["A call to `NAME_tune` for those", *(number(tuned[name]["tune_instructions"]) for name in names)])
    return markdown(["", *(f"`{name}`" for name in names)], rows)


def compilers():
    gcc = "arm-none-eabi-gcc"
    variants = {
        "gcc `-O2`": gcc,
        "gcc `-Os`": f"{gcc} -Os",
        "clang `-O2`": "clang",
        "Plain C, gcc `-O2`": f"{gcc} -DOBSGEN_PORTABLE",
        "Plain C, gcc `-O0`": f"{gcc} -O0 -DOBSGEN_PORTABLE",
    }
    rows = []
    for title, command in variants.items():
        found = [bench(["kre"], "--target", target, "--cc", command)["kre"] for target in TARGETS]
        rows.append([title, *(f"{number(row['mean_instructions'])} ({number(row['flash'])})" for row in found)])
    return markdown(["", "M0+", "M3", "M4F"], rows)


def usage(*arguments):
    """The CPU time and the peak memory of one command, with the programs that it starts."""
    process = subprocess.Popen([OBSGEN, *map(str, arguments)], stdout=subprocess.DEVNULL, stderr=subprocess.PIPE)
    errors = process.stderr.read().decode()
    _, status, used = os.wait4(process.pid, 0)
    if status != 0:
        sys.exit(f"obsgen {arguments[0]} failed:\n{errors}")
    return [f"{used.ru_utime + used.ru_stime:.1f} s", f"{used.ru_maxrss / 1024:.0f} MB"]


def tool():
    Path("motor.toml").write_text(EXAMPLE)
    chains = ["--spec", ROOT / "benchmarks/pendulum_chains.cs", "--out", "chains"]
    commands = {
        "`generate ekf`": ["generate", "ekf"],
        "`generate kkl_full`, the largest built in": ["generate", "kkl_full"],
        "`generate`, all built in": ["generate"],
        **{f"`generate --spec`, an EKF of {n} states": ["generate", f"chain{n}", *chains] for n in (4, 12, 20, 40)},
        "`verify ekf`, a million steps": ["verify", "ekf"],
        "`verify ekf --prove --steps 100`": ["verify", "ekf", "--prove", "--steps", 100],
        "`simulate kre`": ["simulate", "kre"],
        "`simulate kre`, writing a log of a million rows": ["simulate", "kre", "--duration", 100, "--log", "big.csv"],
        "`replay` of that log": ["replay", "big.csv", "kre"],
        "`observability electromechanical_flux`": ["observability", "electromechanical_flux"],
        "`bench kre`": ["bench", "kre"],
    }
    return markdown(["Command", "CPU time", "Peak memory"], [[title, *usage(*run)] for title, run in commands.items()])


def main():
    tables = {table.__name__: table for table in (tolerance, instructions, estimates, bounds, options, compilers, tool)}
    names = [word for word in sys.argv[1:] if word != "--write"] or list(tables)
    if not set(names) <= set(tables):
        sys.exit(f"{__doc__}\nThe tables: {', '.join(tables)}")

    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        for name in names:
            text = tables[name]()
            print(text, end="\n\n", flush=True)
            if "--write" in sys.argv:
                # In the page, a table follows the comment that names it.
                page = re.sub(rf"(<!-- {name} -->\n)(\|.*\n)*", lambda old: f"{old[1]}{text}\n", PAGE.read_text())
                PAGE.write_text(page)


main()
