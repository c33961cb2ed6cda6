import sys
import time

import numpy as np
import pandas as pd

folder, result = sys.argv[1:]
stations = pd.read_csv(f"{folder}/stations.csv", index_col="station")
legs = pd.read_csv(f"{folder}/height_differences.csv")

started = time.perf_counter()
points = len(stations)
near, far = stations.index.get_indexer(legs["from"]), stations.index.get_indexer(legs["to"])
dh, weight = legs["dh"].to_numpy(), legs["sd"].to_numpy() ** -2
normal = np.zeros((points, points))
for rows, columns, sign in ((near, near, 1), (far, far, 1), (near, far, -1), (far, near, -1)):
    np.add.at(normal, (rows, columns), sign * weight)
normal[0] = normal[:, 0] = 0  # The first point is held at zero.
normal[0, 0] = 1
cofactors = np.linalg.inv(normal)
cofactors[0, 0] = 0
height = cofactors @ (np.bincount(far, weight * dh, points) - np.bincount(near, weight * dh, points))
residual = height[far] - height[near] - dh
variance_factor = weight @ residual**2 / (len(legs) - points + 1)
sd = np.sqrt(variance_factor * cofactors.diagonal())
of_residual = 1 / weight - cofactors[near, near] - cofactors[far, far] + 2 * cofactors[near, far]
standardised = residual / np.sqrt(variance_factor * of_residual)
seconds = time.perf_counter() - started

np.savez(result, height=height, sd=sd, standardised=standardised)
print(seconds)
