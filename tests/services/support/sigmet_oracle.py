"""Seeded aircraft in and around the areas of a SIGMET file, and what shapely says of each.

It reads the provider's file itself, and finds entries by flying each aircraft in small steps.
"""

import json
import sys
from datetime import datetime
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely.geometry.base import BaseGeometry

Floats = NDArray[np.float64]

EARTH_RADIUS_M = 6_371_000
FOOT = 0.3048
AIRCRAFT_PER_AREA = 40
SECONDS = np.arange(0, 601, 1.0)


def seconds_of(time: str | int) -> float:
    return datetime.strptime(time, "%Y-%m-%dT%H:%M:%S%z").timestamp() if isinstance(time, str) else time


def areas_of(item: dict[str, Any]) -> list[BaseGeometry]:
    if "geometry" in item:
        rings = item["geometry"]["coordinates"] if item["geometry"]["type"] == "Polygon" else []
    else:
        lists = item["coords"] if item["geom"] == "AREAS" else [item["coords"]]
        rings = [[(p["lon"], p["lat"]) for p in ring if None not in p.values()] for ring in lists]
    return [shapely.Polygon(ring) for ring in rings if len(ring) >= 3]


def flown(aircraft: dict[str, float]) -> tuple[Floats, Floats]:
    """Longitudes and latitudes along the great circle, by turning a unit vector."""
    lat, lon, track = np.radians([aircraft["latitude"], aircraft["longitude"], aircraft["track"]])
    up = np.array([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])
    east = np.array([-np.sin(lon), np.cos(lon), 0])
    ahead = np.cos(track) * np.cross(up, east) + np.sin(track) * east
    arc = aircraft["velocity"] * SECONDS / EARTH_RADIUS_M
    x, y, z = np.outer(up, np.cos(arc)) + np.outer(ahead, np.sin(arc))
    return np.degrees(np.arctan2(y, x)), np.degrees(np.arcsin(z))


def main(path: str, time: int) -> None:
    document = json.loads(Path(path).read_text())
    items = document["features"] if isinstance(document, dict) else document
    warnings = [(item.get("properties", item), areas_of(item)) for item in items if item]
    outlines = [(warning, area, area.bounds) for warning, areas in warnings for area in areas]

    random = np.random.default_rng(42)
    fleet = [
        {
            "longitude": (random.uniform(west - 1, east + 1) + 180) % 360 - 180,
            "latitude": random.uniform(south - 1, north + 1),
            "altitude": int(random.uniform(0, 45_000)) * FOOT,
            "velocity": random.uniform(50, 300),
            "track": random.uniform(0, 360),
            "rate": float(random.choice([0, random.uniform(-15, 15)])),
        }
        for _, _, (west, south, east, north) in outlines
        for _ in range(AIRCRAFT_PER_AREA)
    ]

    entries = []
    for index, aircraft in enumerate(fleet):
        longitudes, latitudes = flown(aircraft)
        feet = (aircraft["altitude"] + aircraft["rate"] * SECONDS) / FOOT
        for warning, area, (west, south, east, north) in outlines:
            unwrapped_west = (aircraft["longitude"] - west + 10) % 360 - 10
            if not south - 2 < aircraft["latitude"] < north + 2 or unwrapped_west > east - west + 10:
                continue
            inside = (
                shapely.contains_xy(area, (longitudes - west) % 360 + west, latitudes)
                & (feet >= (warning.get("base") or -np.inf))
                & (feet <= (warning.get("top") or np.inf))
                & (time + SECONDS >= seconds_of(warning["validTimeFrom"]))
                & (time + SECONDS < seconds_of(warning["validTimeTo"]))
            )
            if inside.any():
                entries.append(
                    {
                        "aircraft": index,
                        "bulletin": warning["rawSigmet"],
                        "seconds": int(inside.argmax()),
                        "passes_180": east >= 180 or west <= -180,
                    }
                )
    print(json.dumps({"fleet": fleet, "entries": entries}))


if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2]))
