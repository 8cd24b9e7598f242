cmake_minimum_required(VERSION 3.21)
project(Ebullio VERSION 2.0.0 DESCRIPTION "A lattice Boltzmann solver for boiling and evaporation" LANGUAGES C CXX)

set(EBULLIO_DIMENSIONS 3 CACHE STRING "3 runs 2D and 3D cases; 2 builds the 2D solver alone")
set(EBULLIO_BACKEND "" CACHE STRING "The back end that Kokkos must have: openmp, serial, cuda or hip; or stand-in, for tests")
set(EBULLIO_GPU "" CACHE STRING "The GPU to build for, such as H100, sm_90 or gfx90a; by default, that of this machine")
set(EBULLIO_KOKKOS_SOURCE "" CACHE PATH "A Kokkos source tree to build, in place of an installed Kokkos")
option(EBULLIO_MPI "Build with MPI and parallel HDF5" ON)
option(EBULLIO_NATIVE "Tune for this machine's processor; OFF gives a portable program" ON)
option(EBULLIO_GPU_LOOPS "Arrange loops as on a GPU even on a CPU, to test that path" OFF)
option(EBULLIO_SANITIZE "Build with the address and undefined-behaviour sanitizers" OFF)
option(EBULLIO_CHECKED "Check assertions and the bounds of addresses; a Debug build always does" OFF)
option(EBULLIO_WERROR "Treat warnings as errors" OFF)
option(EBULLIO_PROGRAMS "Build the ebullio program, not only the library" ${PROJECT_IS_TOP_LEVEL})
option(EBULLIO_BINDINGS "Build the Python module, if pybind11 is found" ${PROJECT_IS_TOP_LEVEL})
option(EBULLIO_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})

if(NOT EBULLIO_DIMENSIONS MATCHES "^[23]$")
  message(FATAL_ERROR "EBULLIO_DIMENSIONS must be 2 or 3")
endif()
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release)
endif()
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)

include(GNUInstallDirs)
include(cmake/Dependencies.cmake)
include(cmake/CompileOptions.cmake)

# Only the sources that hold kernels see Kokkos, and so only they go through a GPU's compiler.
set(paper_model src/solver/models/pseudopotential)
set(kernel_sources
    src/analysis/totals.cpp
    src/analysis/vapor_runs.cpp
    src/grid/device_view.cpp
    src/grid/tuning.cpp
    src/platform/backend.cpp
    src/platform/profiling.cpp
    src/solver/domain/initial_fields.cpp
    src/solver/domain/plain_fields.cpp
    src/solver/models/phase_field/conduction.cpp
    src/solver/models/phase_field/edits.cpp
    src/solver/models/phase_field/initial_state.cpp
    src/solver/models/phase_field/phase_field.cpp
    src/solver/models/phase_field/phase_field_2d.cpp
    src/solver/models/phase_field/phase_field_3d.cpp
    src/solver/models/phase_field/preheat.cpp
    src/solver/models/phase_field/seeding.cpp
    src/solver/models/phase_field/walls.cpp
    src/solver/solver.cpp
    src/solver/step/step_runner.cpp
    src/solver/step/storage.cpp
    ${paper_model}/backflow.cpp
    ${paper_model}/bulk.cpp
    ${paper_model}/heat/registry.cpp
    ${paper_model}/heat/unfused_lattice.cpp
    ${paper_model}/heat/workspace.cpp
    ${paper_model}/initial_state.cpp
    ${paper_model}/lattice_2d.cpp
    ${paper_model}/lattice_3d.cpp
    ${paper_model}/pseudopotential.cpp
    ${paper_model}/stored_lattice.cpp)
file(GLOB_RECURSE host_sources CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR} src/*.cpp)
list(FILTER host_sources EXCLUDE REGEX "^src/app/")
list(REMOVE_ITEM host_sources ${kernel_sources})
if(EBULLIO_DIMENSIONS EQUAL 2)
  list(FILTER kernel_sources EXCLUDE REGEX "_3d.cpp$")
endif()

add_library(ebullio_kernels OBJECT ${kernel_sources})
target_link_libraries(ebullio_kernels PRIVATE ebullio_options Kokkos::kokkos)
target_compile_options(ebullio_kernels PRIVATE ${device_options} ${kernel_optimisation})

set(commit_source ${PROJECT_BINARY_DIR}/generated/commit.cpp)
add_custom_target(ebullio_commit BYPRODUCTS ${commit_source}
                  COMMAND ${CMAKE_COMMAND} -DSOURCE=${PROJECT_SOURCE_DIR} -DOUTPUT=${commit_source} -P ${PROJECT_SOURCE_DIR}/cmake/Commit.cmake)
set_source_files_properties(${commit_source} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

add_library(ebullio_host OBJECT ${host_sources} ${commit_source})
target_link_libraries(ebullio_host PRIVATE ebullio_options ebullio_libraries)
# In a file, because Kokkos's compiler launcher strips the quotes from a definition.
file(CONFIGURE OUTPUT generated/version.inc CONTENT "\"${PROJECT_VERSION}\"\n")
# The program carries its fluids inside it.
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS src/case/tables/fluid_tables.csv)
file(READ src/case/tables/fluid_tables.csv fluid_tables)
file(CONFIGURE OUTPUT generated/fluid_tables.inc CONTENT "R\"csv(@fluid_tables@)csv\"\n" @ONLY)
target_include_directories(ebullio_host PRIVATE ${PROJECT_BINARY_DIR}/generated)
target_compile_options(ebullio_host PRIVATE ${light_optimisation})

# The program and the tests link these objects directly, and reach the detail namespace.
add_library(ebullio_objects INTERFACE)
target_link_libraries(ebullio_objects INTERFACE $<TARGET_OBJECTS:ebullio_kernels> $<TARGET_OBJECTS:ebullio_host>
                      ebullio_kernels ebullio_host ebullio_options ebullio_libraries $<LINK_ONLY:Kokkos::kokkos>)

# Other projects get a shared library with Kokkos inside, and need only the public headers.
add_library(ebullio_library SHARED $<TARGET_OBJECTS:ebullio_kernels> $<TARGET_OBJECTS:ebullio_host>)
add_library(Ebullio::ebullio ALIAS ebullio_library)
target_link_libraries(ebullio_library PRIVATE ebullio_options ebullio_libraries Kokkos::kokkos)
target_include_directories(ebullio_library INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
                                                     $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_compile_features(ebullio_library INTERFACE cxx_std_17)
set_target_properties(ebullio_library PROPERTIES OUTPUT_NAME ebullio EXPORT_NAME ebullio VERSION ${PROJECT_VERSION}
                                                 SOVERSION ${PROJECT_VERSION_MAJOR})

# These run at every row of the series, or relax an interface at every start.
set_source_files_properties(src/analysis/series.cpp src/analysis/vapor_regions.cpp
                            src/physics/pseudopotential/coexistence.cpp src/physics/pseudopotential/flat_interface.cpp
                            src/physics/pseudopotential/sound_trial.cpp
                            PROPERTIES COMPILE_OPTIONS $<IF:$<CONFIG:Release>,-O3,-O2> SKIP_UNITY_BUILD_INCLUSION ON)

if(EBULLIO_SANITIZE) # checked for bounds alone: under the sanitizers, the search for sigma takes minutes
  set_property(SOURCE src/physics/pseudopotential/flat_interface.cpp src/physics/pseudopotential/sound_trial.cpp APPEND
               PROPERTY COMPILE_OPTIONS -fno-sanitize=all)
endif()
if(CMAKE_BUILD_TYPE STREQUAL "Release" AND NOT EBULLIO_LINT) # these take long to optimise, and so are best compiled side by side
  set(steps ${kernel_sources})
  list(FILTER steps INCLUDE REGEX "_[23]d.cpp$")
  set_source_files_properties(${steps} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
endif()

if(EBULLIO_PROGRAMS)
  include(cmake/Programs.cmake)
  include(cmake/Python.cmake)
  if(NOT SKBUILD)
    include(cmake/Install.cmake)
  endif()
  if(EBULLIO_TESTS)
    enable_testing()
    add_subdirectory(tests)
  endif()
  if(EBULLIO_LINT)
    # The sources that no target builds, for clang-tidy.
    add_library(ebullio_extras OBJECT EXCLUDE_FROM_ALL tests/consumer/drop.cpp tests/fuzz/readers.cpp
                tests/gpu_stand_in/device.cpp)
    target_link_libraries(ebullio_extras PRIVATE ebullio_options)
    find_path(PALABOS_INCLUDE_DIR palabos3D.h PATH_SUFFIXES palabos REQUIRED)
    add_library(ebullio_peers OBJECT EXCLUDE_FROM_ALL perf/peers/palabos.cpp)
    target_include_directories(ebullio_peers SYSTEM PRIVATE ${PALABOS_INCLUDE_DIR} ${PALABOS_INCLUDE_DIR}/../eigen3)
    set_target_properties(ebullio_peers PROPERTIES CXX_STANDARD 14)
  endif()
endif()
