"""The measures of a normal scatter, one by another. Half of all errors lie within the probable one."""

PROBABLE_PER_RMS = 0.6745
PROBABLE_PER_MEAN = 0.8453
SD_PER_MEDIAN_DEVIATION = 1.4826
