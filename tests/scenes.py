"""What an observer would measure in a scene of known coordinates. Angles come in radians."""

import numpy as np
from pyproj import Transformer

PLAN = np.array([1, 1, 0])

# Two observers and an object, each as latitude, longitude and height.
METEOR_SCENES = [
    ((51.5, 9.9, 150), (52.5, 13.4, 40), (53.1, 10.8, 95_000)),
    ((52.5, 13.4, 40), (51.5, 9.9, 150), (53.1, 10.8, 95_000)),
    ((-17.0, 179.2, 0), (-16.2, -179.1, 900), (-18.0, -179.9, 60_000)),
    ((48.00, 11.00, 520), (48.01, 11.02, 540), (48.02, 10.99, 2400)),
]


def length(vector):
    return np.linalg.norm(vector, axis=-1)


def elevation(station, target):
    return np.arcsin((target - station)[..., 2] / length(target - station))


def angle(corner, one, other):
    return np.arccos(np.vecdot(one - corner, other - corner) / length(one - corner) / length(other - corner))


def sighting(observer, target, radius_m=6_371_000):
    """The observer's latitude and longitude, and the azimuth and zenith distance by PROJ on a sphere."""
    latitude, longitude, height = observer
    local = Transformer.from_pipeline(
        f"+proj=pipeline +step +proj=cart +R={radius_m} "
        f"+step +proj=topocentric +R={radius_m} +lat_0={latitude} +lon_0={longitude} +h_0={height}"
    )
    east, north, up = local.transform(target[1], target[0], target[2])
    return *np.radians([latitude, longitude]), np.arctan2(east, north), np.arctan2(np.hypot(east, north), up)
