"""A study's rounds as scaling.csv, and as scaling.md for a proposal."""

import csv
import io
import math
import re
from collections.abc import Iterable
from statistics import median
from typing import Any

from ..files import write_whole
from .study import Point, Round, Study

Row = dict[str, Any]
MARK = "<!-- Written by ebullio-scaling. -->"
METHOD = (
    "Times are medians over the rounds, with the least and the greatest in brackets. They are of the steps with their "
    "diagnostics, after a warm-up. Efficiency is the speed of a worker, over that at the smallest point. "
    "Exposed waits are the time in halos during which nothing is computed, on the rank that has most. "
    "Output is a snapshot and a checkpoint, timed and spread over the case's intervals."
)


def listed(values: Iterable[object]) -> str:
    return ", ".join(dict.fromkeys(map(str, values)))


def row_of(point: Point, rounds: list[Round]) -> Row:
    benches = [own["bench"] for own in rounds]
    first, copies = benches[0], point.workers if point.over == "copies" else 1
    gpus = {(device["node"], device["pci"]) for device in first["devices"] if "pci" in device}
    devices = len(gpus) or first["ranks"] * first["threads"] * copies
    cells = math.prod(first["cells"]) * copies
    times = [own["seconds_per_step"] for own in benches]
    step = median(times)
    waits = step * median(own["halo_share"] for own in benches)
    output = median(own.get("output_seconds_per_step", 0) for own in benches)
    return {
        "kind": rounds[0]["settings"]["kind"],
        "over": point.over,
        "workers": point.workers,
        "cells": cells,
        "mlups": cells / step / 1e6,
        "mlups_min": cells / max(times) / 1e6,
        "mlups_max": cells / min(times) / 1e6,
        "mlups_per_device": cells / step / 1e6 / devices,
        "efficiency": 1.0,
        "seconds_per_step": step,
        "seconds_per_step_min": min(times),
        "seconds_per_step_max": max(times),
        "compute_share": (step - waits) / (step + output),
        "halo_share": waits / (step + output),
        "output_share": output / (step + output),
        "write_gbs": median(own.get("write_gbs", 0) for own in benches),
        "rounds": len(rounds),
        "steps": min(own["steps"] for own in benches),
        "grid": " x ".join(map(str, first["cells"])),
        "blocks": listed(" x ".join(map(str, own["blocks"])) for own in benches),
        "nodes": len({device["node"] for device in first["devices"]}),
        "ranks": first["ranks"],
        "threads": first["threads"],
        "devices": devices,
        "device": "GPU" if gpus else "core",
        "hardware": listed(device["name"] for own in benches for device in own["devices"]),
        "dimensions": len(first["cells"]),
        **{
            key: listed(own[key] for own in benches)
            for key in ("model", "precision", "backend", "step_form", "halos_from", "commit")
        },
        "date": max(own["date"] for own in rounds),
    }


def rows_of(rounds: dict[Point, list[Round]]) -> list[Row]:
    rows = [row_of(point, own) for point, own in rounds.items()]
    for row in rows:
        least = next(other for other in rows if other["over"] == row["over"])
        row["efficiency"] = row["mlups"] / row["workers"] / (least["mlups"] / least["workers"])
    return rows


def facts_of(rounds: dict[Point, list[Round]]) -> dict[str, str]:
    each = [own for point in rounds.values() for own in point]
    benches = [own["bench"] for own in each]
    devices = [device for own in benches for device in own["devices"]]
    facts = {
        "Case": listed(own["title"] for own in each),
        "Model": listed(f"{own['model']}, in {own['precision']} precision" for own in benches),
        "GPU": listed(f"{device['name']}, {device['memory_gb']:.0f} GB" for device in devices if "pci" in device),
        "Processor": listed(own["processor"] for own in benches),
        "Back end": listed(f"{own['backend']}, Kokkos {own['kokkos']}" for own in benches),
        "Form of the step": listed(own["step_form"] for own in benches if "pci" in own["devices"][0]),
        "MPI": listed(f"{own['mpi']}; halos from {own['halos_from']}" for own in benches if own["ranks"] > 1),
        "Ebullio": listed(f"{own['version']}, commit {own['commit']}" for own in benches),
        "Dates": listed(sorted(own["date"] for own in each)),
    }
    return {name: text for name, text in facts.items() if text}


def shown(row: Row) -> dict[str, str]:
    """As a proposal has it."""
    point = Point(row["over"], row["workers"])
    spread = f"({row['seconds_per_step_min']:.3g} to {row['seconds_per_step_max']:.3g})"
    return {
        "Workers": str(point)
        + (f" of {row['threads']} threads" if point.over == "ranks" and row["threads"] > 1 else ""),
        "Nodes": str(row["nodes"]),
        "Cells": row["grid"].replace("x", "×"),
        "Blocks": row["blocks"].replace("x", "×"),
        "Rounds × steps": f"{row['rounds']} × {row['steps']}",
        "Seconds a step": f"{row['seconds_per_step']:.3g} {spread}",
        "MLUPS": f"{row['mlups']:,.1f}",
        f"MLUPS a {row['device']}": f"{row['mlups_per_device']:,.1f}",
        "Efficiency": f"{row['efficiency']:.0%}",
        "Compute": f"{row['compute_share']:.1%}",
        "Exposed waits": f"{row['halo_share']:.1%}",
        "Output": f"{row['output_share']:.1%}" if row["write_gbs"] else "not timed",
    }


def plain(text: str) -> str:
    """So that Markdown shows it as it is."""
    return re.sub(r"[\\`*_\[\]<>|&~$]", r"\\\g<0>", " ".join(text.split()))


def markdown(rounds: dict[Point, list[Round]], failures: dict[Point, str]) -> str:
    rows = rows_of(rounds)
    table = [shown(row) for row in rows]
    lines = [f"# {rows[0]['kind'].capitalize()} scaling of Ebullio", ""]
    lines += [f"- {name}: {plain(text)}" for name, text in facts_of(rounds).items()] + [""]
    lines += [f"| {' | '.join(cells)} |" for cells in (table[0], ["---"] * len(table[0]), *map(dict.values, table))]
    lines += ["", METHOD]
    lines += [f"\nWith {point} it failed: {plain(cause)}" for point, cause in failures.items()]
    return "\n".join(lines) + "\n"


def write_tables(study: Study) -> None:
    """Another job may add a round meanwhile, and the last to write must have seen them all."""
    seen: object = None
    while seen != (seen := study.files()) and (rounds := study.rounds()):
        rows, text = rows_of(rounds), io.StringIO()
        writer = csv.DictWriter(text, list(rows[0]), lineterminator="\n")
        writer.writeheader()
        writer.writerows(rows)
        write_whole(study.folder / "scaling.csv", text.getvalue().encode(), "mlups")
        page = f"{MARK}\n{markdown(rounds, study.failures())}\n![Speed and efficiency](scaling.png)\n"
        write_whole(study.folder / "scaling.md", page.encode(errors="replace"), MARK)
