"""Kästner's height of an object seen from two distant places at once (J. T. Mayer §195, note I).

The earth is a sphere. Longitudes count eastward, and azimuths from north through east. The sights are
straight, so free low ones of refraction first.
"""

from typing import NamedTuple

import numpy as np

from nivellement.reduction.air import MEAN_EARTH_RADIUS_M
from nivellement.reduction.arrays import Floats, refuse
from nivellement.reduction.vertical_angles import PARALLEL_RAD


class Meteor(NamedTuple):
    """The point under the object, its height by each observer, and Kästner's test.

    `misclosure_rad` is the second observer's zenith distance less the one that the other three angles
    demand (XV). Unless it is small, the two saw different objects, or the same at different moments.
    """

    latitude_rad: Floats
    longitude_rad: Floats
    height_by_first_m: Floats
    height_by_second_m: Floats
    misclosure_rad: Floats


def locate_meteor(
    latitude_rad: Floats,
    longitude_rad: Floats,
    azimuth_rad: Floats,
    z_rad: Floats,
    latitude_2_rad: Floats,
    longitude_2_rad: Floats,
    azimuth_2_rad: Floats,
    z_2_rad: Floats,
    height_m: Floats | float = 0.0,
    height_2_m: Floats | float = 0.0,
    radius_m: Floats | float = MEAN_EARTH_RADIUS_M,
) -> Meteor:
    """Cross the two azimuths on the ground (X, XI), and raise each sight over the crossing (XII)."""
    up, ahead = _up_and_ahead(latitude_rad, longitude_rad, azimuth_rad)
    up_2, ahead_2 = _up_and_ahead(latitude_2_rad, longitude_2_rad, azimuth_2_rad)
    refuse(np.linalg.norm(up - up_2, axis=-1) < PARALLEL_RAD, "the two observers stand at one place")
    crossing = np.cross(np.cross(up, ahead), np.cross(up_2, ahead_2))
    refuse(
        np.linalg.norm(crossing, axis=-1) < PARALLEL_RAD,
        "both azimuths lie along the line between the observers, so they do not cross",
    )
    # Two great circles cross twice, and the object is over the crossing on the observers' side of the globe.
    crossing *= np.sign(np.vecdot(crossing, up + up_2))[..., np.newaxis]
    arc_rad = np.arctan2(np.vecdot(crossing, ahead), np.vecdot(crossing, up))
    arc_2_rad = np.arctan2(np.vecdot(crossing, ahead_2), np.vecdot(crossing, up_2))
    refuse((arc_rad < PARALLEL_RAD) | (arc_2_rad < PARALLEL_RAD), "the azimuths cross behind an observer")

    from_centre_m = _distance_from_centre(radius_m + height_m, z_rad, arc_rad)
    from_centre_2_m = _distance_from_centre(radius_m + height_2_m, z_2_rad, arc_2_rad)
    demanded_z_2_rad = np.arctan2(
        from_centre_m * np.sin(arc_2_rad), from_centre_m * np.cos(arc_2_rad) - (radius_m + height_2_m)
    )
    x, y, polar = np.moveaxis(crossing, -1, 0)
    return Meteor(
        latitude_rad=np.arctan2(polar, np.hypot(x, y)),
        longitude_rad=np.arctan2(y, x),
        height_by_first_m=from_centre_m - radius_m,
        height_by_second_m=from_centre_2_m - radius_m,
        misclosure_rad=z_2_rad - demanded_z_2_rad,
    )


def _up_and_ahead(latitude_rad: Floats, longitude_rad: Floats, azimuth_rad: Floats) -> tuple[Floats, Floats]:
    """Earth-centred unit vectors of an observer's vertical, and of the horizontal along the azimuth."""
    refuse(np.abs(latitude_rad) > np.pi / 2, "the latitude is beyond a pole")
    latitude, longitude, azimuth = np.broadcast_arrays(latitude_rad, longitude_rad, azimuth_rad)
    up = np.stack(
        [np.cos(latitude) * np.cos(longitude), np.cos(latitude) * np.sin(longitude), np.sin(latitude)], -1
    )
    east = np.stack([-np.sin(longitude), np.cos(longitude), np.zeros_like(longitude)], -1)
    north = np.cross(up, east)
    return up, np.cos(azimuth)[..., np.newaxis] * north + np.sin(azimuth)[..., np.newaxis] * east


def _distance_from_centre(observer_from_centre_m: Floats | float, z_rad: Floats, arc_rad: Floats) -> Floats:
    refuse((z_rad < 0) | (z_rad >= np.pi), "the zenith distance is not between 0° and 180°")
    refuse(z_rad <= arc_rad, "a sight is too steep ever to pass over the point where the azimuths cross")
    return observer_from_centre_m * np.sin(z_rad) / np.sin(z_rad - arc_rad)
