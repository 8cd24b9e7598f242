"""Which Kokkos and which GPU CMake chooses, with mocks of Kokkos and of the GPUs' tools."""

import hashlib
import os
import shutil
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
PROJECT = f"""cmake_minimum_required(VERSION 3.21)
project(Trial NONE)
include({ROOT}/cmake/Kokkos.cmake)
message(STATUS "chose ${{Kokkos_VERSION}} with C++${{CMAKE_CXX_STANDARD}}")
"""
NVCC = "sm_70\nsm_80\nsm_90\nsm_100"
KOKKOS = """add_library(Kokkos::kokkos INTERFACE IMPORTED GLOBAL)
get_cmake_property(options CACHE_VARIABLES)
list(FILTER options INCLUDE REGEX "^Kokkos_(ARCH|ENABLE)_")
foreach(option IN LISTS options)
  message(STATUS "${option}=${${option}}")
endforeach()
"""


class Machine:
    def __init__(self, folder):
        self.folder = folder
        self.write("project/CMakeLists.txt", PROJECT)
        self.has_gpus()

    def write(self, name, text):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text)
        path.chmod(0o755)

    def has_gpus(self, nvidia="", amd=""):
        for tool, said in (("nvidia-smi", nvidia), ("rocm_agent_enumerator", f"gfx000\n{amd}"), ("nvcc", NVCC)):
            self.write(f"bin/{tool}", f"#!/bin/sh\necho '{said}'\n")

    def tree(self, version, file="CMakeLists.txt"):
        parts = zip(("MAJOR", "MINOR", "PATCH"), version.split("."), strict=True)
        lines = "".join(f"set(Kokkos_VERSION_{part} {number})\n" for part, number in parts)
        self.write("kokkos/CMakeLists.txt", KOKKOS)
        self.write(f"kokkos/{file}", lines + KOKKOS)
        return self.folder / "kokkos"

    def archive(self):
        path = Path(shutil.make_archive(self.folder / "kokkos", "gztar", self.folder, self.tree("5.0.2").name))
        return (
            f"-DEBULLIO_KOKKOS_ARCHIVE={path}",
            f"-DEBULLIO_KOKKOS_SHA256={hashlib.sha256(path.read_bytes()).hexdigest()}",
        )

    def install(self, prefix, version, devices, architecture):
        folder = f"{prefix}/lib/cmake/Kokkos"
        self.write(
            f"{folder}/KokkosConfigCommon.cmake", f"SET(Kokkos_DEVICES {devices})\nSET(Kokkos_ARCH {architecture})"
        )
        self.write(f"{folder}/KokkosConfig.cmake", "include(${CMAKE_CURRENT_LIST_DIR}/KokkosConfigCommon.cmake)")
        self.write(f"{folder}/KokkosConfigVersion.cmake", f"set(PACKAGE_VERSION {version})")
        return self.folder / prefix

    def configure(self, *words, backend="cuda", fails=False):
        variables = {"PATH": f"{self.folder}/bin:{os.environ['PATH']}", "EBULLIO_CACHE": f"{self.folder}/cache"}
        command = ["cmake", "-S", "project", "-B", "build", f"-DEBULLIO_BACKEND={backend}", *words]
        ended = subprocess.run(command, cwd=self.folder, env=variables, capture_output=True, text=True, check=False)
        said = " ".join((ended.stdout + ended.stderr).split())
        assert (ended.returncode != 0) == fails, said
        return said


@pytest.fixture
def machine(tmp_path):
    return Machine(tmp_path)


@pytest.mark.parametrize(
    ("backend", "words", "architecture"),
    [
        ("cuda", [], "HOPPER90"),
        ("cuda", ["-DEBULLIO_GPU=a100"], "AMPERE80"),
        ("cuda", ["-DEBULLIO_GPU=sm_103"], "BLACKWELL100"),
        ("cuda", ["-DKokkos_ARCH_VOLTA70=ON", "-DKokkos_ARCH_ZEN3=ON"], "VOLTA70"),
        ("hip", [], "VEGA90A"),
        ("hip", ["-DEBULLIO_GPU=MI300X"], "AMD_GFX942"),
        ("hip", ["-DKokkos_ARCH_AMD_GFX942_APU=ON"], "AMD_GFX942_APU"),
    ],
)
def test_the_fetched_kokkos_is_built_for_the_gpu_found_or_named(machine, backend, words, architecture):
    machine.has_gpus("9.0\n9.0", "gfx90a")
    for given in ([*machine.archive(), *words], []):  # a second run of CMake must not change its mind
        said = machine.configure(*given, backend=backend)
        assert f"Kokkos_ARCH_{architecture}=ON" in said
        assert said.replace("ZEN3=ON", "").count("=ON") == (4 if backend == "cuda" else 3)
        assert "chose 5.0.2 with C++20" in said


def test_naming_another_gpu_replaces_the_first(machine):
    machine.configure(*machine.archive(), "-DEBULLIO_GPU=H100")
    said = machine.configure("-DEBULLIO_GPU=A100")
    assert "Kokkos_ARCH_AMPERE80=ON" in said
    assert "Kokkos_ARCH_HOPPER90=OFF" in said


def test_two_gpus_at_once_are_refused(machine):
    machine.configure(*machine.archive(), "-DKokkos_ARCH_AMPERE80=ON")
    assert "Give -DKokkos_ARCH_AMPERE80=OFF" in machine.configure("-DEBULLIO_GPU=H100", fails=True)
    assert "Kokkos_ARCH_HOPPER90=ON" in machine.configure("-DKokkos_ARCH_AMPERE80=OFF")


def test_a_named_kokkos_goes_before_all_others_and_must_exist(machine):
    machine.install("cache/kokkos-cuda", "4.7.1", "CUDA", "HOPPER90")
    words = [*machine.archive(), "-DEBULLIO_GPU=H100"]
    assert "There is no Kokkos in" in machine.configure(*words, f"-DKokkos_ROOT={machine.folder}/typo", fails=True)
    assert "chose 5.1.0" in machine.configure(f"-DKokkos_ROOT={machine.install('own', '5.1.0', 'CUDA', 'HOPPER90')}")


def test_an_archive_without_the_pinned_hash_is_refused(machine):
    assert "does not match expected" in machine.configure(machine.archive()[0], "-DEBULLIO_GPU=H100", fails=True)


@pytest.mark.parametrize(
    ("name", "said"),
    [
        ("", "No GPU was found"),
        ("gfx90a", "is no GPU for cuda"),
        ("big", "is no GPU"),
        ("sm_110", "too old for sm_110"),
        ("P100", "nvcc cannot build for sm_60"),
    ],
)
def test_a_gpu_that_cannot_be_built_for_is_refused(machine, name, said):
    assert said in machine.configure(*machine.archive(), f"-DEBULLIO_GPU={name}", fails=True)


@pytest.mark.parametrize(
    ("version", "devices", "said"),
    [
        ("3.4.1", "CUDA;SERIAL", "is too old for sm_90"),
        ("4.6.1", "CUDA;SERIAL", "was built for sm_80, and cannot run on sm_90"),
        ("5.0.2", "OPENMP", "lacks CUDA"),
    ],
)
def test_a_named_kokkos_that_cannot_run_on_the_gpu_is_refused(machine, version, devices, said):
    machine.has_gpus("9.0")
    prefix = machine.install("own", version, devices, "AMPERE80;ZEN3")
    assert said in machine.configure(f"-DKokkos_ROOT={prefix}", fails=True)


def test_the_first_installed_kokkos_that_serves_is_taken(machine):
    machine.has_gpus("8.6")
    prefixes = [machine.install("cpu", "5.1.0", "OPENMP", ""), machine.install("new", "5.0.0", "CUDA", "HOPPER90")]
    machine.install("cache/kokkos-cuda", "3.4.1", "CUDA;SERIAL", "AMPERE80")
    assert "chose 3.4.1 with C++17" in machine.configure(f"-DCMAKE_PREFIX_PATH={';'.join(map(str, prefixes))}")
    assert "chose 5.0.0 with C++20" in machine.configure("-DEBULLIO_GPU=H100")


@pytest.mark.parametrize(
    ("version", "file", "standard"), [("4.6.01", "CMakeLists.txt", 17), ("5.3.0", "cmake/kokkos_version.cmake", 20)]
)
def test_a_source_tree_gets_the_standard_that_it_needs(machine, version, file, standard):
    said = machine.configure(f"-DEBULLIO_KOKKOS_SOURCE={machine.tree(version, file)}", backend="openmp")
    assert f"chose {version} with C++{standard}" in said


def test_a_source_tree_too_old_for_the_gpu_is_refused(machine):
    said = machine.configure(f"-DEBULLIO_KOKKOS_SOURCE={machine.tree('3.4.01')}", "-DEBULLIO_GPU=H100", fails=True)
    assert "too old for sm_90" in said
