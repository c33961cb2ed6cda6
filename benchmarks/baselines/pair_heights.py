import sys

import numpy as np
import pandas as pd


def radians(angles: pd.Series) -> pd.Series:
    parts = angles.str.split(expand=True).astype(float)
    return np.radians(parts[0] + parts[1] / 60 + parts[2] / 3600)


folder, result = sys.argv[1:]
pairs = pd.read_csv(f"{folder}/zenith_pairs.csv", usecols=["from", "to", "z_from", "z_to"])
pairs["half_difference"] = (radians(pairs["z_to"]) - radians(pairs["z_from"])) / 2
lines = pairs.groupby(["from", "to"], sort=False, as_index=False)["half_difference"].mean()
lines = lines.merge(pd.read_csv(f"{folder}/lines.csv"))
lines["height"] = (lines["distance"] * np.tan(lines["half_difference"])).cumsum()
lines[["to", "height"]].to_csv(result, index=False)
