"""ebullio-plot."""

import re
import shutil
import subprocess
import sys
from xml.etree import ElementTree

import numpy as np
import pytest
from PIL import Image

from cases import boiling, everything, surfaces
from ebullio.plot.boiling_curve import landmarks
from ebullio.plot.reports import headline
from ebullio.plot.surface import Scene
from validation.builders import ROOT, ball, faces, lattice_case, with_keys

# Which frame a page ends on depends on how long it took to load, so this lists the frames as they appear.
FRAME_RECORDER = """<script>
const list = document.documentElement.dataset;
new MutationObserver(changes => {
  for (const {target} of changes) if (!target.hidden) list.shown = (list.shown || "") + target.alt + ",";
}).observe(document, {subtree: true, attributeFilter: ["hidden"]});
</script>"""


def plot(ebullio, name, *words, status=0):
    ended = subprocess.run(
        [ebullio.program.with_name("ebullio-plot"), name, *words],
        cwd=ebullio.folder,
        capture_output=True,
        text=True,
        check=False,
    )
    assert ended.returncode == status, ended.stderr
    assert "Warning" not in ended.stderr
    return ebullio.folder / name / "report.html"


def test_the_report_works_in_a_browser_and_keeps_text_as_text(ebullio):
    browser = shutil.which("chromium") or pytest.skip("Chromium is not installed")
    name = "<img src=x onerror=document.title=1> & $a_"
    ebullio.run(everything(3), name)
    page = plot(ebullio, name)
    assert not re.search(r'(src|href)="(?!data:)', page.read_text())
    alone = ebullio.folder / "alone.html"
    alone.write_text(page.read_text().replace("</title>", "</title>" + FRAME_RECORDER, 1))
    command = [
        browser,
        "--headless",
        "--no-sandbox",
        "--disable-background-networking",
        f"--user-data-dir={ebullio.folder / 'profile'}",
    ]
    dom = subprocess.run(
        [*command, "--virtual-time-budget=500", "--dump-dom", alone],
        capture_output=True,
        text=True,
        timeout=120,
        check=True,
    ).stdout
    assert "<title>Ebullio run: &lt;img src=x" in dom
    assert "<img src=" not in dom
    assert 'data-frames="4"' in dom
    shown = [
        number for number, rest in re.findall(r'<img alt="frame (\d)"([^>]*)>', dom) if "hidden=" not in rest[-12:]
    ]
    assert len(shown) == 1
    assert 'data-shown="frame 1,' in dom
    headings = (
        "Heat flux",
        "Energy balance",
        "Liquid-vapor surface",
        "The same, to turn",
        "Case",
        "The run and the machine",
    )
    places = [dom.index('id="animation"'), *(dom.index(f"<h2>{heading}</h2>") for heading in headings)]
    assert places == sorted(places)


def test_a_run_that_is_still_going(ebullio):
    process = ebullio.start("run", ebullio.write(boiling(2, 10**9, output__fields_every=10**8)), "--output", "out")
    try:
        ebullio.wait_for("out/fields.xdmf")
        assert "<td>running</td>" in plot(ebullio, "out").read_text()
    finally:
        process.kill()
        process.communicate()
    ebullio.run(boiling(2, 0), "out", "--overwrite")
    assert not (ebullio.folder / "out/report.html").exists()


def test_a_diverged_run_a_sweep_and_no_run(ebullio):
    ebullio("run", ebullio.write(boiling(2, 500, fluid__saturation_temperature=0.6)), "--output", "bad", status=3)
    assert "diverged at step" in plot(ebullio, "bad").read_text()
    ebullio("sweep", ebullio.write(boiling()), "--vary", "boundary.y_min.temperature=0.9,1.0", "--output", "sweep")
    assert plot(ebullio, "sweep").with_name("boiling_curve.png").exists()
    plot(ebullio, "nowhere", status=2)


def test_a_bubble_is_rendered_as_a_disc_of_its_size(ebullio):
    run = ebullio.run(lattice_case([32, 32, 80], 0, {"initial.region": [ball([16, 16, 55], 10, phase="vapor")]}))
    scene = Scene(run, 0)
    picture = scene.render()
    pixel = (scene.extent[3] - scene.extent[2]) / len(picture)
    covered = (picture[len(picture) // 2 :].min(axis=2) < 0.999).sum()
    assert covered * pixel**2 == pytest.approx(np.pi * 100, rel=0.05)


@pytest.mark.parametrize(
    ("centre", "flow"), [([2, 29, 20], "periodic"), ([0, 0, 20], "symmetry"), ([0, 0, 0], "symmetry")]
)
def test_a_bubble_is_whole_across_periodic_faces_and_mirrors(ebullio, centre, flow):
    keys = faces(3, flow) | {"initial.region": [ball(centre, 8, phase="vapor")]}
    mesh = Scene(ebullio.run(lattice_case([32, 32, 40], 0, keys)), 0).interface()
    a, b, c = mesh.points[mesh.triangles].transpose(1, 0, 2)
    assert np.linalg.norm(np.cross(b - a, c - a), axis=1).sum() / 2 == pytest.approx(4 * np.pi * 64, rel=0.03)
    assert np.ptp(mesh.points, axis=0) == pytest.approx([16] * 3, abs=0.3)


def test_a_film_and_figures_for_a_paper(ebullio):
    run = ebullio.run(boiling(solid=[ball([28, 9], 4, temperature=0.9, name="加热器")]))
    plot(ebullio, "out", "--film", "film.gif", "--figures", "pdf", "--figures", "svg")
    assert Image.open(ebullio.folder / "film.gif").n_frames == len(run.snapshot_steps)
    assert (run.folder / "heat.pdf").read_bytes().startswith(b"%PDF")
    assert "heat_flow_加热器" in "".join(ElementTree.parse(run.folder / "heat.svg").getroot().itertext())


@pytest.mark.parametrize("dims", [2, 3])
def test_a_case_is_drawn_before_it_runs(ebullio, dims):
    plot(ebullio, ebullio.write(surfaces(dims, 10**9)))
    folder = ebullio.folder / "output/input_preview"
    assert "solid solid_0: from" in (folder / "report.html").read_text()
    assert {"heaters.png", "slices.png", *["surface.png"] * (dims - 2)} <= {path.name for path in folder.iterdir()}
    plot(ebullio, ebullio.write(boiling(nonsense=1)), status=2)


def test_onset_and_critical_heat_flux():
    flux, dry = np.array([1, 2, 6, 9, 7, 2, 12]), np.array([0, 0, 0.1, 0.4, 0.7, 1, 1])
    assert landmarks(flux, dry, np.zeros(7)) == {"onset of boiling": 2, "critical heat flux": 3}
    assert "critical heat flux" not in landmarks(flux[:4], dry[:4], np.zeros(4))


def run_from_the_sources(ebullio, script, status=0):
    ebullio.program = sys.executable
    return ebullio("-Bc", script, env={"PYTHONPATH": str(ROOT / "python")}, status=status)


def test_runs_are_read_without_the_compiled_core_and_its_lack_is_named(ebullio):
    ebullio.run(boiling())
    script = "import ebullio\nprint(ebullio.open_run('out').cells)\nebullio.Simulation"
    printed = run_from_the_sources(ebullio, script, status=1).splitlines()
    assert printed[0] == "[37, 26]"
    assert printed[-1].startswith("ImportError: this needs Ebullio's compiled core")


def test_the_users_settings_of_matplotlib_stay_and_figures_keep_their_own(ebullio):
    ebullio.run(boiling(solid=[ball([28, 9], 4, temperature=0.9, name="a")]))
    series = ebullio.folder / "out/series.csv"
    series.write_text(series.read_text().replace("heat_flow_a", "heat_flow_$a_$"))
    script = """
import matplotlib.backends.backend_pdf
before = matplotlib.rcParams.copy()
import ebullio
run = ebullio.open_run("out")
run.write_report()
figure = run.figure("heat")
for kind in ("png", "svg", "pdf"):
    figure.savefig(f"heat.{kind}")
with matplotlib.backends.backend_pdf.PdfPages("pages.pdf") as pages:
    pages.savefig(figure)
assert dict.__eq__(matplotlib.rcParams, before)
"""
    run_from_the_sources(ebullio, script)
    own, reported = (np.asarray(Image.open(ebullio.folder / name)) for name in ("heat.png", "out/heat.png"))
    assert np.array_equal(own, reported)
    assert "heat_flow_$a_$" in "".join(ElementTree.parse(ebullio.folder / "heat.svg").getroot().itertext())
    assert b"/Type3" not in (ebullio.folder / "heat.pdf").read_bytes()


def test_a_report_opens_with_what_happened(ebullio):
    film = {"initial.region": [], "boundary.y_min.temperature": 1.1, "boundary.y_min.contact_angle": 120}
    run = ebullio.run(with_keys(boiling(2, 1500), film | {"output.fields_every": 0}))
    step = int(re.search(r"No bubble left\. The heater y_min dried out at step (\d+)\.", headline(run))[1])
    dry = run.series["dry_fraction_y_min"]
    assert dry[run.series["step"] >= step].min() > 0.95 > dry[run.series["step"] < step][-1]
    assert "dried out" not in headline(ebullio.run(boiling(2, 20), "wet"))
    assert "bubble" not in headline(ebullio.run(lattice_case([8, 8], 2, {}), "still"))
