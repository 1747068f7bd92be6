"""Times the sign finder beside OpenCV doing the thesis's steps, each on one thread.

Needs opencv-python-headless. Run it from the top of the repository.
"""

import json
import math
import subprocess
import time
from collections.abc import Callable

import cv2
import numpy as np
from numpy.typing import NDArray

Picture = NDArray[np.uint8]
Centre = tuple[float, float]

WIDTH, HEIGHT, FRAMES, ROUNDS = 1280, 960, 52, 5
OURS = "cargo run --quiet --release --example camera_speed"


def film(clutter: int) -> list[tuple[Picture, Centre]]:
    """A second of an approach, with `clutter` greenish things that pass the threshold."""
    random = np.random.default_rng(1)
    shade = random.uniform(50, 170, (12, 16, 1)).astype(np.float32)
    wall = cv2.resize(shade, (WIDTH, HEIGHT))[..., None] * np.float32([1.05, 1, 0.95])
    for _ in range(clutter):
        x, y = random.integers(0, 700), random.integers(0, 880)
        wall[y : y + random.integers(20, 200), x : x + random.integers(20, 120)] = (60, 130, 70)
    rows, columns = np.ogrid[:HEIGHT, :WIDTH]
    frames = []
    for index in range(FRAMES):
        x, y, radius = 900 + 1.7 * index, 560 + 2.3 * index, 12 + 0.3 * index
        share = np.clip(radius + 0.5 - np.hypot(columns - x, rows - y), 0, 1)[..., None]
        scene = wall + ((25, 160, 170) - wall) * share
        scene += 4 * random.standard_normal(scene.shape, np.float32)
        frames.append((scene.clip(0, 255).astype(np.uint8), (x, y)))
    return frames


def opening(picture: Picture) -> Picture:
    mask = cv2.inRange(cv2.cvtColor(picture, cv2.COLOR_RGB2HSV), (45, 36, 69), (112, 255, 201))
    return cv2.dilate(cv2.erode(mask, None, iterations=2), None, iterations=2)


def by_components(picture: Picture) -> Centre:
    _, _, stats, centres = cv2.connectedComponentsWithStats(opening(picture))
    x, y = centres[1 + np.argmax(stats[1:, cv2.CC_STAT_AREA])]
    return x, y


def by_contours(picture: Picture) -> Centre:
    contours, _ = cv2.findContours(opening(picture), cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)
    moments = cv2.moments(max(contours, key=cv2.contourArea))
    return moments["m10"] / moments["m00"], moments["m01"] / moments["m00"]


def best_ms(search: Callable[[Picture], Centre], picture: Picture) -> float:
    best = math.inf
    for _ in range(ROUNDS):
        start = time.thread_time()
        search(picture)
        best = min(best, time.thread_time() - start)
    return 1e3 * best


def compare(name: str, frames: list[tuple[Picture, Centre]]) -> None:
    pixels = b"".join(picture.tobytes() for picture, _ in frames)
    ours = json.loads(subprocess.check_output(OURS.split(), input=pixels))
    found = [(spot["x_px"], spot["y_px"]) for spot in ours["spots"]]
    worst = max(math.dist(centre, truth) for centre, (_, truth) in zip(found, frames))
    print(f"{name}: ms a frame")
    for search in by_components, by_contours:
        mean = sum(best_ms(search, picture) for picture, _ in frames) / FRAMES
        print(f"  OpenCV {cv2.__version__} {search.__name__:14} {mean:6.2f}")
    print(f"  yardwatch, full frame        {ours['full_frame_ms']:6.2f}  (worst miss {worst:.2f} px)")
    print(f"  yardwatch, tracking          {ours['tracking_ms']:6.2f}")


if __name__ == "__main__":
    cv2.setNumThreads(1)
    compare("A plain wall", film(clutter=0))
    compare("A cluttered wall", film(clutter=30))
