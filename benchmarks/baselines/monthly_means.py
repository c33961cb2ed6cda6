import sys

import pandas as pd

source, result = sys.argv[1:]
readings = pd.read_csv(source, parse_dates=["time"], index_col="time")
readings["level"].resample("MS").mean().to_csv(result)
