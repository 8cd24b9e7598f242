find_package(Catch2 REQUIRED)

file(GLOB unit_sources CONFIGURE_DEPENDS unit/*.cpp)
add_executable(ebullio_tests ${unit_sources})
target_link_libraries(ebullio_tests PRIVATE ebullio_objects)
if(TARGET Catch2::Catch2WithMain)
  target_link_libraries(ebullio_tests PRIVATE Catch2::Catch2WithMain)
else()
  file(CONFIGURE OUTPUT catch_main.cpp CONTENT "#define CATCH_CONFIG_MAIN\n#include <catch2/catch.hpp>\n")
  target_sources(ebullio_tests PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/catch_main.cpp)
  target_link_libraries(ebullio_tests PRIVATE Catch2::Catch2)
endif()
target_compile_options(ebullio_tests PRIVATE ${light_optimisation})
set_source_files_properties(unit/runtime.cpp ${CMAKE_CURRENT_BINARY_DIR}/catch_main.cpp PROPERTIES
                            SKIP_UNITY_BUILD_INCLUSION ON COMPILE_OPTIONS "-O0;-fno-sanitize=all")

foreach(group IN ITEMS physics case grid solver)
  add_test(NAME unit.${group} COMMAND ebullio_tests [${group}])
  # Tests share the cores, and a thread that spins while it waits would hold the others up.
  set_tests_properties(unit.${group} PROPERTIES ENVIRONMENT OMP_NUM_THREADS=1)
endforeach()

add_library(fault_injector MODULE program/fault_injector.cpp)
target_link_libraries(fault_injector PRIVATE ${CMAKE_DL_LIBS})
add_library(kokkos_tool MODULE program/kokkos_tool.cpp)

# These drive the program as a user would. Debian's modules are visible to /usr/bin/python3 alone.
find_program(EBULLIO_PYTHON python3 HINTS /usr/bin)
if(EBULLIO_MPI)
  set(launcher "${MPIEXEC_EXECUTABLE}")
endif()
file(GLOB scripts CONFIGURE_DEPENDS program/test_*.py)
foreach(script IN LISTS scripts)
  get_filename_component(name "${script}" NAME_WE)
  string(REPLACE "test_" "program." name "${name}")
  add_test(NAME ${name} COMMAND ${EBULLIO_PYTHON} -B -m pytest -q -p no:cacheprovider "${script}")
  set_tests_properties(${name} PROPERTIES TIMEOUT 1500 ENVIRONMENT
                       "EBULLIO=$<TARGET_FILE:ebullio>;EBULLIO_MPIRUN=${launcher};PYTHONPATH=${PROJECT_SOURCE_DIR}/python:${PROJECT_SOURCE_DIR}")
  if(name MATCHES "parallel|studies")
    set_tests_properties(${name} PROPERTIES COST 1) # the longest start first
  endif()
  if(name MATCHES "parallel") # its ranks spin while they wait, and beside another test they wait long
    set_tests_properties(${name} PROPERTIES PROCESSORS 8)
  endif()
  if(EBULLIO_DIMENSIONS EQUAL 2)
    set_tests_properties(${name} PROPERTIES DISABLED ON) # they all have 3D cases
  endif()
endforeach()
