"""Ebullio for Spack 1.0 or later. It builds the checkout that holds this file."""

from pathlib import Path
from typing import Any

from spack.package import conflicts, depends_on, license, variant, version
from spack_repo.builtin.build_systems.cmake import CMakePackage
from spack_repo.builtin.build_systems.cuda import CudaPackage
from spack_repo.builtin.build_systems.rocm import ROCmPackage


class Ebullio(CMakePackage, CudaPackage, ROCmPackage):
    """A lattice Boltzmann solver for boiling, evaporation and condensation."""

    git = Path(__file__).resolve().parents[6].as_uri()

    license("MIT")
    version("main", branch="main")

    variant("mpi", default=True, description="Run on several ranks")
    variant("plot", default=True, description="The modules that ebullio-plot needs")
    conflicts("+cuda", when="+rocm")
    conflicts("cuda_arch=none", when="+cuda", msg="name the GPU, as in cuda_arch=90")
    conflicts("amdgpu_target=none", when="+rocm", msg="name the GPU, as in amdgpu_target=gfx90a")

    depends_on("c", type="build")
    depends_on("cxx", type="build")
    depends_on("cmake@3.22:", type="build")
    depends_on("cli11", type="build")
    depends_on("nlohmann-json", type="build")
    depends_on("tomlplusplus", type="build")
    depends_on("fmt")
    depends_on("iconv")
    depends_on("libtiff")
    depends_on("udunits")
    # Ebullio's library is shared, so all that goes into it must be position independent.
    depends_on("tinyobjloader cxxflags=-fPIC")
    depends_on("kokkos@4.7.01: +pic")
    depends_on("kokkos +openmp", when="~rocm")
    for arch in CudaPackage.cuda_arch_values:
        depends_on(f"kokkos +cuda +wrapper cuda_arch={arch}", when=f"+cuda cuda_arch={arch}")
    for target in ROCmPackage.amdgpu_targets:
        depends_on(f"kokkos +serial +rocm amdgpu_target={target}", when=f"+rocm amdgpu_target={target}")
    depends_on("mpi", when="+mpi")
    depends_on("hdf5@1.12.1: +mpi", when="+mpi")
    depends_on("hdf5@1.12.1: ~mpi", when="~mpi")
    depends_on("python@3.11:", type="run")
    for module in ("h5py", "matplotlib", "plotly", "scikit-image"):
        depends_on(f"py-{module}", when="+plot", type="run")

    def cmake_args(self) -> list[Any]:
        options = {
            "EBULLIO_BACKEND": "openmp",
            "EBULLIO_MPI": self.spec.satisfies("+mpi"),
            "EBULLIO_NATIVE": False,  # Spack gives the flags of its target
            "EBULLIO_TESTS": False,
            "EBULLIO_BINDINGS": False,
            "Kokkos_ROOT": self.spec["kokkos"].prefix,
        }
        if self.spec.satisfies("+cuda"):
            options |= {"EBULLIO_BACKEND": "cuda", "EBULLIO_GPU": f"sm_{self.spec.variants['cuda_arch'].value[0]}"}
        if self.spec.satisfies("+rocm"):
            options |= {"EBULLIO_BACKEND": "hip", "EBULLIO_GPU": self.spec.variants["amdgpu_target"].value[0]}
            options["CMAKE_CXX_COMPILER"] = self.spec["hip"].hipcc
        return [self.define(name, value) for name, value in options.items()]
