"""Sunrise and sunset, by the Astronomical Almanac's low-precision formulae."""

from math import acos, asin, cos, degrees, radians, sin

# The sun's centre at rising, allowing for its radius and for refraction.
_HORIZON = -0.833


def event(day: int, latitude: float, longitude: float, rising: bool) -> int | None:
    """Seconds after the start of UTC day `day`, counted from 2000; None if it does not rise or set that day."""
    minutes = 720 - 4 * longitude
    # The second pass uses the sun's place at the time that the first one found.
    for _ in range(2):
        days = day - 0.5 + minutes / 1440
        anomaly = radians((357.529 + 0.98560028 * days) % 360)
        center = 1.915 * sin(anomaly) + 0.020 * sin(2 * anomaly)
        ecliptic = radians((280.459 + 0.98564736 * days) % 360 + center)
        declination = asin(0.39775 * sin(ecliptic))
        equation_of_time = 4 * (2.466 * sin(2 * ecliptic) - 0.053 * sin(4 * ecliptic) - center)
        place = radians(latitude)
        height = sin(radians(_HORIZON)) - sin(place) * sin(declination)
        reach = cos(place) * cos(declination)
        if abs(height) >= reach:
            return None
        half_day = 4 * degrees(acos(height / reach))
        minutes = 720 - 4 * longitude - equation_of_time + (-half_day if rising else half_day)
    return round(minutes * 60)
