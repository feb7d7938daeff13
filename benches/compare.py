#!/usr/bin/env python3
"""Times Permea and its peers on the same jobs, whole process, and prints time, error and ratio.

    benches/compare.py [--plot FILE] [--permea-only]

It needs a release build. The peers need Debian's gmsh and getdp, and ngsolve from PyPI; the plot
needs matplotlib. Errors are the worst relative ones in force or flux linkage, against
actuator-map.csv and SOLVE, which NGSolve made with fourth-order elements, settled to 1e-4.
"""
import argparse, csv, json, os, subprocess, sys, time
from pathlib import Path

HERE = Path(__file__).resolve().parent
MESHES = HERE.parent / "meshes"
SOLVE = {(15.0, 10): (0.368249, 149.25)}
MAP = {(float(row["position_mm"]), int(row["current_A"])): (float(row["flux_linkage_Wb"]), float(row["force_N"]))
       for row in csv.DictReader(open(HERE / "actuator-map.csv"))}
PEERS = {"GetDP": "with_getdp.py", "NGSolve": "with_ngsolve.py"}
# For the plot: Permea's tolerances, and the peers' mesh scales.
LADDERS = {"Permea": [3e-2, 1e-2, 3e-3, 1e-3, 3e-4], "GetDP": [24, 12, 6, 3, 1.5], "NGSolve": [48, 24, 12, 6, 3]}


def timed(command, repeats):
    """The least time of some runs, and the last one's JSON."""
    seconds = []
    for _ in range(repeats):
        start = time.perf_counter()
        output = subprocess.run(list(map(str, command)), check=True, capture_output=True).stdout
        seconds.append(time.perf_counter() - start)
    return min(seconds), json.loads(output)


def worst_error(points, reference):
    return max(abs(got / want - 1) for key, wanted in reference.items() for got, want in zip(points[key], wanted))


def permea(*words, repeats):
    return timed([options.binary, *words, "--json"], repeats)


def map_points(result):
    return {(round(1e3 * x, 6), round(i)): (result["flux_linkage"][j][k], result["force"][j][k])
            for j, x in enumerate(result["position"]) for k, i in enumerate(result["current"])}


def our_solve(*words):
    seconds, result = permea("solve", MESHES / "actuator.geo", "--set", "gap=5", *words, repeats=20)
    point = result["coils"]["main"]["flux_linkage"], -result["bodies"]["plunger"]["force"][1]
    return seconds, worst_error({(15.0, 10): point}, SOLVE)


def our_map(*words):
    seconds, result = permea("map", MESHES / "actuator.geo", *words, repeats=5)
    return seconds, worst_error(map_points(result), MAP)


def peer(name, job, *words):
    seconds, rows = timed([sys.executable, "-B", HERE / "peers" / PEERS[name], job, *words], 3 if job == "solve" else 1)
    points = {(round(row["position"], 6), row["current"]): (row["flux_linkage"], row["force"]) for row in rows}
    return seconds, worst_error(points, SOLVE if job == "solve" else MAP)


def compare():
    print(f"{'job':7}{'solver':10}{'time (s)':>9}{'error (%)':>11}{'ratio':>7}")
    for job, ours in (("solve", our_solve), ("map", our_map)):
        results = {"Permea": ours()} | {name: peer(name, job) for name in PEERS if not options.permea_only}
        for name, (seconds, error) in results.items():
            print(f"{job:7}{name:10}{seconds:9.3f}{100 * error:11.3f}{seconds / results['Permea'][0]:7.1f}", flush=True)
    one, two = (our_map("--threads", threads)[0] for threads in (1, 2))
    print(f"\nmap on 1 thread {one:.3f} s, on 2 threads {two:.3f} s: {one / two:.2f} times faster")


def other_devices():
    """No peer has these, so the error is against Permea at a tolerance 30 times finer."""
    print(f"\n{'device':10}{'solve (s)':>10}{'map points':>12}{'map (s)':>9}{'error (% of peak)':>19}")
    for name in ("relay", "coilgun"):
        file = MESHES / f"{name}.geo"
        solve, _ = permea("solve", file, repeats=10)
        seconds, result = permea("map", file, repeats=3)
        unit = 57.29577951308232 if result["rotates"] else 1e3
        grid = ["--set", f"map.current={result['current']}", "--set", f"map.position={[unit * x for x in result['position']]}"]
        _, finer = permea("map", file, *grid, "--tolerance", 3e-5, repeats=1)
        error = max(abs(a - b) / peak
                    for key in ("flux_linkage", "force")
                    for column, reference in zip(zip(*result[key]), zip(*finer[key]))
                    if (peak := max(map(abs, reference)))
                    for a, b in zip(column, reference))
        points = len(result["current"]) * len(result["position"])
        print(f"{name:10}{solve:10.3f}{points:12}{seconds:9.2f}{100 * error:19.3f}", flush=True)


def plot(path):
    from matplotlib import pyplot
    _, axes = pyplot.subplots(figsize=(6, 3.8), layout="constrained")
    for name, ladder in LADDERS.items():
        runs = [our_solve("--tolerance", step) if name == "Permea" else peer(name, "solve", step) for step in ladder]
        axes.loglog([seconds for seconds, _ in runs], [100 * error for _, error in runs], "o-", label=name)
    axes.axhspan(0, 0.01, color="0.92", label="the reference's own uncertainty")
    axes.set(xlabel="time, whole process (s)", ylabel="error in force or linkage (%)", title="One solve of the pot solenoid")
    axes.grid(alpha=0.3)
    axes.legend()
    pyplot.savefig(path, dpi=110)


parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
parser.add_argument("--binary", default=HERE.parent / "target/release/permea")
parser.add_argument("--plot", help="also chart error against time for one solve")
parser.add_argument("--permea-only", action="store_true")
options = parser.parse_args()
print(f"{os.cpu_count()} cores")
compare()
other_devices()
if options.plot:
    plot(options.plot)
