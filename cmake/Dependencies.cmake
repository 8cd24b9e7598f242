if(EBULLIO_BACKEND STREQUAL "stand-in")
  add_library(ebullio_stand_in STATIC tests/gpu_stand_in/device.cpp)
  target_include_directories(ebullio_stand_in PUBLIC tests/gpu_stand_in)
  target_compile_options(ebullio_stand_in PRIVATE -O2 $<$<BOOL:${EBULLIO_SANITIZE}>:-fsanitize=address>)
  add_library(Kokkos::kokkos ALIAS ebullio_stand_in)
  set(EBULLIO_GPU_LOOPS ON)
endif()
include(${CMAKE_CURRENT_LIST_DIR}/Kokkos.cmake)

add_library(ebullio_libraries INTERFACE)

# Names all that is missing at once.
find_package(fmt QUIET)
find_package(nlohmann_json QUIET)
find_path(TOMLPLUSPLUS_INCLUDE_DIR toml++/toml.h) # its headers alone: src/case/file/document.hpp says why
find_path(UDUNITS_INCLUDE_DIR udunits2.h PATH_SUFFIXES udunits2)
find_library(UDUNITS_LIBRARY udunits2)
find_path(TINYOBJLOADER_INCLUDE_DIR tiny_obj_loader.h)
find_library(TINYOBJLOADER_LIBRARY tinyobjloader)
find_package(TIFF QUIET)
find_package(Iconv REQUIRED)
set(needs fmt_FOUND nlohmann_json_FOUND TOMLPLUSPLUS_INCLUDE_DIR UDUNITS_LIBRARY TINYOBJLOADER_LIBRARY TIFF_FOUND HDF5_FOUND)
set(packages libfmt-dev nlohmann-json3-dev libtomlplusplus-dev libudunits2-dev libtinyobjloader-dev libtiff-dev libhdf5-openmpi-dev)
if(EBULLIO_PROGRAMS)
  find_package(CLI11 QUIET)
  list(APPEND needs CLI11_FOUND)
  list(APPEND packages libcli11-dev)
endif()

set(HDF5_PREFER_PARALLEL ${EBULLIO_MPI})
find_package(HDF5 COMPONENTS C) # with no version: HDF5 2 does not count itself as compatible with 1
set(missing "")
foreach(need package IN ZIP_LISTS needs packages)
  if(NOT ${need})
    string(APPEND missing " ${package}")
  endif()
endforeach()
if(missing)
  message(FATAL_ERROR "Libraries are missing. On Debian or Ubuntu, run:\n  sudo apt-get install${missing}\n"
                      "Elsewhere, install the same, and name their prefixes in CMAKE_PREFIX_PATH.")
endif()
if(HDF5_VERSION AND HDF5_VERSION VERSION_LESS 1.10.7 OR HDF5_VERSION VERSION_EQUAL 1.12.0)
  message(FATAL_ERROR "HDF5 ${HDF5_VERSION} is too old: 1.10.7, 1.12.1 or later is needed")
endif()
if(HDF5_PROVIDES_PARALLEL) # HDF5 2's name for it, which CMake's own module may not know
  set(HDF5_IS_PARALLEL ON)
endif()
if(EBULLIO_MPI STREQUAL "AUTO")
  set(EBULLIO_MPI ${HDF5_IS_PARALLEL})
endif()
if(EBULLIO_MPI AND NOT HDF5_IS_PARALLEL)
  message(FATAL_ERROR "MPI needs a parallel HDF5: give -DHDF5_ROOT=PREFIX, or -DEBULLIO_MPI=OFF")
endif()
# The header of a parallel HDF5 includes MPI's, even if nothing calls it.
if(HDF5_IS_PARALLEL)
  set(MPI_CXX_SKIP_MPICXX ON)
  find_package(MPI REQUIRED COMPONENTS C)
  target_link_libraries(ebullio_libraries INTERFACE MPI::MPI_C)
  target_compile_definitions(ebullio_libraries INTERFACE OMPI_SKIP_MPICXX MPICH_SKIP_MPICXX)
endif()

target_include_directories(ebullio_libraries SYSTEM INTERFACE ${TOMLPLUSPLUS_INCLUDE_DIR} ${UDUNITS_INCLUDE_DIR} ${TINYOBJLOADER_INCLUDE_DIR})
target_link_libraries(ebullio_libraries INTERFACE ${UDUNITS_LIBRARY} ${TINYOBJLOADER_LIBRARY} TIFF::TIFF Iconv::Iconv HDF5::HDF5
                      fmt::fmt nlohmann_json::nlohmann_json)
target_compile_definitions(ebullio_libraries INTERFACE $<$<BOOL:${EBULLIO_MPI}>:EBULLIO_MPI>
                           $<$<IN_LIST:cuda,${devices}>:EBULLIO_CUDA> $<$<IN_LIST:hip,${devices}>:EBULLIO_HIP>)

# hipcc would compile every source for the device too.
if(CMAKE_CXX_COMPILER MATCHES "hipcc$")
  target_compile_options(ebullio_libraries INTERFACE -xc++)
endif()
