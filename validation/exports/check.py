#!/usr/bin/env python3
"""Proves the exported maps in other programs.

    validation/exports/check.py target/release/permea

It needs ngspice and SciPy. The pot solenoid's subcircuit must pull in as Permea's own transient
does, and the MAT-file and the Modelica tables must hold the map's numbers exactly.
"""

import json
import re
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from scipy.io import loadmat

PROBLEM = Path(__file__).resolve().parents[2] / "meshes" / "actuator.geo"
TABLES = ["flux_linkage", "inductance", "incremental_inductance", "coenergy", "force", "force_slope"]

# The drive and the load of the problem file. The stop is a stiff, damped contact.
BENCH = """Pull-in of the pot solenoid
.include out.cir
Vsupply supply 0 pulse(0 12 0 1n)
Rcoil supply p 1.2
Xsolenoid p 0 v x actuator
Cmass v 0 0.2
Bdrag v 0 I = 0.05 * v(v) * abs(v(v))
Bstop v 0 I = max(v(x) - {stop}, 0) * (1e8 + 1e9 * v(v))
.ic v(v)=0
* Forces are currents of hundreds of amperes, for which the default floors are far too fine.
.options method=gear reltol=1e-5 abstol=1e-6 chgtol=1e-9
.control
tran 5u {duration} 0 5u
set wr_singlescale
wrdata curves.txt i(Vsupply) v(x) v(v)
quit
.endc
.end
"""


def run(*command, folder):
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    if done.returncode:
        sys.exit(f"{' '.join(map(str, command))} failed:\n{done.stdout}{done.stderr}")
    return done.stdout


def report(name, error, allowed):
    passed = error <= allowed
    print(f"{'ok  ' if passed else 'FAIL'}  {name}: off by {error:.1e}, allowed {allowed:.0e}")
    return passed


def difference(found, expected):
    found, expected = np.asarray(found), np.asarray(expected)
    return np.abs(found - expected).max() if found.shape == expected.shape else np.inf


def check_matlab(saved, folder):
    variables = loadmat(folder / "out.mat")
    errors = [difference(variables[key], np.atleast_2d(saved[key])) for key in ["current", "position", *TABLES]]
    return [report("MAT-file, read by SciPy", max(errors), 0)]


def check_modelica(saved, folder):
    text = (folder / "out.txt").read_text()
    errors = [0 if text.startswith("#1\n") else np.inf]
    for key in TABLES:
        rows, columns, body = re.search(rf"^double {key}\((\d+),(\d+)\).*\n([-+\d.e\s]+)", text, re.M).groups()
        table = np.array(body.split(), float).reshape(int(rows), int(columns))
        errors += [
            difference(table[0, 1:], saved["current"]),
            difference(table[1:, 0], saved["position"]),
            difference(table[1:, 1:], saved[key]),
        ]
    return [report("Modelica tables", max(errors), 0)]


def check_spice(saved, ours, folder):
    stop = saved["position"][-1]
    (folder / "bench.cir").write_text(BENCH.format(stop=stop, duration=ours["time"][-1]))
    run("ngspice", "-b", "bench.cir", folder=folder)
    time, current, position, velocity = np.loadtxt(folder / "curves.txt").T
    current = -current
    # The last two samples before the contact, carried on to it.
    last = np.argmax(position >= stop) - 1
    share = (stop - position[last]) / (position[last] - position[last - 1])
    impact = next(event for event in ours["events"] if event["kind"] == "impact")
    results = [report("ngspice, length of the run", abs(time[-1] / ours["time"][-1] - 1), 1e-6)]
    for key, curve, allowed in [("time", time, 1e-3), ("velocity", velocity, 1e-3), ("current", current, 3e-3)]:
        value = curve[last] + share * (curve[last] - curve[last - 1])
        results.append(report(f"ngspice, {key} at impact", abs(value / impact[key] - 1), allowed))
    # The contact gives a little, which our stop does not.
    rigid = np.abs(np.array(ours["time"]) - impact["time"]) > 1e-3
    for key, curve in [("current", current), ("position", position)]:
        errors = np.abs(np.interp(ours["time"], time, curve) - ours[key])[rigid]
        results.append(report(f"ngspice, {key} throughout", errors.max() / max(ours[key]), 3e-3))
    return results


def main():
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    binary = Path(sys.argv[1]).resolve()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        run(binary, "map", PROBLEM, "-o", "m.json", folder=folder)
        ours = json.loads(run(binary, "transient", PROBLEM, "--map", "m.json", "--json", folder=folder))
        for extension in ["txt", "mat", "cir"]:
            run(binary, "export", "m.json", "-o", f"out.{extension}", folder=folder)
        saved = json.loads((folder / "m.json").read_text())
        results = check_matlab(saved, folder) + check_modelica(saved, folder) + check_spice(saved, ours, folder)
    sys.exit(0 if all(results) else 1)


if __name__ == "__main__":
    main()
