#!/usr/bin/python3
"""The time to within 2% on Hysing's first bubble, for Ebullio and for interFoam (Debian's package openfoam).

Each takes one core and the right half of the box, on finer and finer grids until it is within 2% or has used the time
allowed. On grids this small, a second core gains little for either.
"""

import os
import shutil
import subprocess
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np

from launch import make_parser, plainly, print_table  # it puts our packages on the path

# isort: split
from ebullio.run import Array
from validation.builders import centres
from validation.lab import Lab
from validation.si.interfaces import HYSING, hysing_case, rise_of

GRIDS = (40, 60, 80, 120, 160)
# Seconds, the centre's last height, and the peak speed.
Result = tuple[float, float, float]


def foam_files(across: int, vapor: Array) -> dict[str, str]:
    """The step is Brackbill's capillary limit, or a Courant number of a half if that is less."""
    capillary_step = np.sqrt(550 / (2 * np.pi * 24.5 * across**3))
    corners = " ".join(f"({x} {y} {z})" for z in (0, 0.1) for x, y in ((0, 0), (0.5, 0), (0.5, 2), (0, 2)))

    def field(dimensions: str, inside: str, at_walls: str) -> str:
        sides = "left {type symmetryPlane;} right {type symmetryPlane;} flat {type empty;}"
        patches = f"boundaryField {{walls {{{at_walls}}} {sides}}}"
        return f"dimensions [{dimensions} 0 0 0 0]; internalField {inside}; {patches}"

    shares = f"nonuniform List<scalar> {vapor.size} ({' '.join(map(str, 1 - vapor.ravel()))})"
    return {
        "system/blockMeshDict": f"""vertices ({corners});
            blocks (hex (0 1 2 3 4 5 6 7) ({across // 2} {2 * across} 1) simpleGrading (1 1 1));
            boundary (walls {{type wall; faces ((1 5 4 0) (3 7 6 2));}}
                flat {{type empty; faces ((0 3 2 1) (4 5 6 7));}}
                left {{type symmetryPlane; faces ((0 4 7 3));}} right {{type symmetryPlane; faces ((2 6 5 1));}});""",
        "system/controlDict": f"""startFrom startTime; startTime 0; stopAt endTime; endTime 3; deltaT {capillary_step};
            writeControl adjustableRunTime; writeInterval 0.12; writeFormat ascii; writePrecision 6;
            adjustTimeStep yes; maxCo 0.5; maxAlphaCo 0.5; maxDeltaT {capillary_step};""",
        "system/fvSchemes": """ddtSchemes {default Euler;} gradSchemes {default Gauss linear;}
            divSchemes {default Gauss linear; div(phi,alpha) Gauss vanLeer;}
            laplacianSchemes {default Gauss linear orthogonal;} interpolationSchemes {default linear;}
            snGradSchemes {default orthogonal;}""",
        "system/fvSolution": """solvers {"alpha.water.*" {nAlphaCorr 1; nAlphaSubCycles 1; cAlpha 1;}
            "pcorr.*" {solver PCG; preconditioner DIC; tolerance 1e-5; relTol 0;}
            "U.*" {solver smoothSolver; smoother symGaussSeidel; tolerance 1e-7; relTol 0;}
            p_rgh {solver GAMG; smoother DIC; tolerance 1e-7; relTol 0.05;} p_rghFinal {$p_rgh; relTol 0;}}
            PIMPLE {momentumPredictor yes; nCorrectors 3; nNonOrthogonalCorrectors 0; pRefCell 0; pRefValue 0;}""",
        "constant/g": "dimensions [0 1 -2 0 0 0 0]; value (0 -0.98 0);",
        "constant/turbulenceProperties": "simulationType laminar;",
        "constant/transportProperties": """phases (water air); sigma 24.5;
            water {transportModel Newtonian; nu 0.01; rho 1000;} air {transportModel Newtonian; nu 0.01; rho 100;}""",
        "0/U": field("0 1 -1", "uniform (0 0 0)", "type noSlip;"),
        "0/p_rgh": field("1 -1 -2", "uniform 0", "type fixedFluxPressure; value uniform 0;"),
        "0/alpha.water": field("0 0 0", shares, "type zeroGradient;"),
    }


def foam_field(path: Path, cells: int) -> Array:
    values = path.read_text(encoding="utf-8").split("internalField")[1].split(";")[0].split("(", 1)[1]
    return np.array(values.replace("(", " ").replace(")", " ").split(), float).reshape(cells, -1)


def run_foam(folder: Path, across: int) -> Result:
    fine = 8  # samples along the side of a cell
    x, y = centres([fine * across // 2, fine * 2 * across]) / (fine * across)
    vapor = (np.hypot(x, y - 0.5) < 0.25).reshape(2 * across, fine, across // 2, fine).mean((1, 3))
    shutil.rmtree(folder, ignore_errors=True)
    kinds = {"0/U": "volVectorField", "0/p_rgh": "volScalarField", "0/alpha.water": "volScalarField"}
    for name, text in foam_files(across, vapor).items():
        kind = (kinds | {"constant/g": "uniformDimensionedVectorField"}).get(name, "dictionary")
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        header = f"FoamFile {{version 2.0; format ascii; class {kind}; object {Path(name).name};}}"
        (folder / name).write_text(f"{header}\n{text}\n", encoding="utf-8")
    environment = {"WM_PROJECT_DIR": "/usr/share/openfoam"} | dict(os.environ)
    for command in ("blockMesh", "interFoam"):
        start = time.monotonic()
        with (folder / f"{command}.log").open("w") as log:
            subprocess.run([command], cwd=folder, env=environment, stdout=log, check=True)
    seconds = time.monotonic() - start
    moments = [path for path in folder.glob("[0-9]*") if path.name != "0"]
    shares = {path: 1 - foam_field(path / "alpha.water", vapor.size)[:, 0] for path in moments}
    speed = max(np.average(foam_field(path / "U", vapor.size)[:, 1], weights=shares[path]) for path in moments)
    heights = centres([across // 2, 2 * across])[1].ravel() / across
    return seconds, float(np.average(heights, weights=shares[folder / "3"])), float(speed)


def run_ebullio(program: Path, folder: Path, across: int) -> Result:
    shutil.rmtree(folder, ignore_errors=True)
    with ThreadPoolExecutor(1) as pool:
        start = time.monotonic()
        run = Lab(program, folder, pool).run(hysing_case(1, across))
    seconds = time.monotonic() - start
    _, heights, speeds = rise_of(run)
    return seconds, heights[-1], speeds.max()


def main() -> None:
    parser = make_parser(__doc__, "openfoam")
    parser.add_argument("--seconds", type=float, default=120, help="after a run this long, no finer grid is tried")
    options = parser.parse_args()
    codes: dict[str, Callable[[int], Result]] = {
        "Ebullio": lambda across: run_ebullio(options.program, options.output / f"ebullio_{across}", across),
        "interFoam": lambda across: run_foam(options.output / f"interfoam_{across}", across),
    }
    rows, (height, speed, tolerance) = [], HYSING[1]
    for name, run in codes.items():
        for across in GRIDS:
            seconds, own_height, own_speed = run(across)
            errors = [100 * ((own_height - 0.5) / (height - 0.5) - 1), 100 * (own_speed / speed - 1)]
            rows.append([name, across, seconds, *(f"{error:+.1f}%" for error in errors)])
            if max(map(abs, errors)) <= tolerance or seconds > options.seconds:
                break
    print_table(["Code", "Cells across", "Seconds", "Height gained", "Peak speed"], rows)


if __name__ == "__main__":
    plainly(main)
