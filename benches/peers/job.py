"""The benchmark job on meshes/actuator.geo, as every peer runs it.

PEER.py solve|corners|map [H]   prints [{current, position, flux_linkage, force}, ...] as JSON.
H scales the mesh. Each peer's default is the coarsest that met 0.1 % on that job.
Positions are shared between two processes; each mesh is reused, warm, for all its currents.
"""
import json, sys
from multiprocessing import Pool
from pathlib import Path

SHELL = [(0, 0), (30, 0), (30, 80), (10.5, 80), (10.5, 72), (25, 72), (25, 8), (10, 8), (10, 20), (0, 20)]
WINDING = [(12, 10), (24, 10), (24, 70), (12, 70)]
TURNS, FAR = 600, 1000
STEEL = [tuple(map(float, row.split(",")))
         for row in (Path(__file__).parents[2] / "meshes/reference-steel.csv").read_text().split()[1:]]
JOBS = {
    "solve": ([15], [10]),
    "corners": ([0, 19.5], [1, 2, 20]),
    "map": ([19.5 * k / 20 for k in range(21)], list(range(1, 21))),
}


def plunger(position):
    return [(0, 40 - position), (10, 40 - position), (10, 120 - position), (0, 120 - position)]


def main(column, h_solve, h_map):
    positions, currents = JOBS[sys.argv[1]]
    h = float(sys.argv[2]) if len(sys.argv) > 2 else h_solve if sys.argv[1] == "solve" else h_map
    work = [(x, currents, h) for x in positions]
    columns = [column(*work[0])] if len(work) == 1 else Pool(2).starmap(column, work, 1)
    print(json.dumps([{"current": i, "position": x, "flux_linkage": psi, "force": force}
                      for x, rows in zip(positions, columns) for i, (psi, force) in zip(currents, rows)]))
