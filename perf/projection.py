#!/usr/bin/python3
"""A projection, not a measurement: a latency and bandwidth model of a step on up to 1,024 GPUs."""

import argparse
import itertools
import math

from launch import make_parser, plainly, print_table

# A batch that stays in the cache, and a large one that does not: the bytes of an update, from perf/traffic.py.
CACHED_BYTES, UNCACHED_BYTES = 331, 839
VALUES_PER_FACE_CELL = 11  # psi, five populations, temperature, heat flux and three velocities
# As in src/grid/tile_trial.cpp.
LEAST_BATCH_CELLS, LARGE_BATCH_CELLS = 2**15, 2**21
CACHE_BYTES_PER_CELL = 2 * 8 * (19 + 1.3 * 30)
OTHER_LAUNCHES = 14
# Every 100 steps: the plain fields are written and summed, energy is summed, and vapor is found in two passes.
DIAGNOSTIC_BYTES = 8 * (17 + 2 * 6 + 4 + 2) / 100


def block_of(domain: tuple[int, ...], gpus: int) -> tuple[list[int], tuple[int, ...]]:
    """Its sizes, and the blocks along each axis, by the costs of choose_blocks() in src/grid/decomposition.cpp."""
    divisors = [count for count in range(1, gpus + 1) if gpus % count == 0]
    cuts = (cut for cut in itertools.product(divisors, repeat=3) if math.prod(cut) == gpus)
    best = min(
        cuts,
        key=lambda cut: sum(cost * n / size for cost, n, size in zip((8, 1.01, 1), cut, domain, strict=True) if n > 1),
    )
    return [-(-size // count) for size, count in zip(domain, best, strict=True)], best


def step_seconds(options: argparse.Namespace, side: int, gpus: int) -> float:
    """With the better of the two batches, which the program finds by a trial."""
    cached = int(options.cache_mb * 2**20 / CACHE_BYTES_PER_CELL)
    batches = [(LARGE_BATCH_CELLS, UNCACHED_BYTES)] + [(cached, CACHED_BYTES)] * (cached >= LEAST_BATCH_CELLS)
    return min(seconds_in_batches(options, side, gpus, *batch) for batch in batches)


def seconds_in_batches(options: argparse.Namespace, side: int, gpus: int, batch: int, update_bytes: int) -> float:
    """For a cubic domain. Messages hide behind the interior; launches and latencies do not."""
    block, cut = block_of((side,) * 3, gpus)
    cells = math.prod(block)
    halo = sum(2 * cells / size for size, count in zip(block, cut, strict=True) if count > 1)
    compute = cells * (update_bytes + DIAGNOSTIC_BYTES) / (options.memory_gbs * 1e9 * options.memory_share)
    launches = (3 * -(-cells // batch) + OTHER_LAUNCHES) * options.launch_us * 1e-6
    if gpus == 1:
        return compute + launches
    transfer = halo * VALUES_PER_FACE_CELL * 8 / (options.network_gbs * 1e9)
    # Two exchanges in each step, and a tree reduction about every eighth.
    latency = (2 + (gpus.bit_length() - 1) / 8) * options.latency_us * 1e-6
    return max(compute, transfer) + launches + latency


def main() -> None:
    from ebullio_plot.figures import Curve, Panel, plot_panels, to_png, write_whole

    parser = make_parser(__doc__, "projection")
    parser.add_argument("--memory-gbs", type=float, default=1500)
    parser.add_argument(
        "--memory-share", type=float, default=0.75, help="of that, which the kernels are assumed to reach"
    )
    parser.add_argument("--cache-mb", type=float, default=40)
    parser.add_argument("--network-gbs", type=float, default=12.5, help="for each GPU")
    parser.add_argument("--latency-us", type=float, default=20, help="of an exchange, its fence included")
    parser.add_argument("--launch-us", type=float, default=5)
    options = parser.parse_args()

    gpus = [4**power for power in range(6)]
    sides = [round(256 * count ** (1 / 3)) for count in gpus]
    weak = [side**3 / step_seconds(options, side, count) / 1e9 for side, count in zip(sides, gpus, strict=True)]
    strong = [768**3 / step_seconds(options, 768, count) / 1e9 for count in gpus]
    rows = [
        [n, f"{w:,.1f}", f"{w / n / weak[0]:.0%}", f"{s:,.1f}", f"{s / n / strong[0]:.0%}"]
        for n, w, s in zip(gpus, weak, strong, strict=True)
    ]
    print_table(["GPUs (projection)", "GLUPS, 256³ each", "Efficiency", "GLUPS, 768³ in all", "Efficiency"], rows)
    curves = [Curve("256³ on each", gpus, weak, "o--"), Curve("768³ in all", gpus, strong, "s--")]
    figure = plot_panels([Panel("A projection, not a measurement", "GPUs", "GLUPS", curves, "xy")], size=(6, 4))
    write_whole(options.output / "projection.png", to_png(figure))


if __name__ == "__main__":
    plainly(main)
