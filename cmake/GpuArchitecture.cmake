# Which GPU a build is for, and which releases of Kokkos can run on it.

# The compilers' name, Kokkos's name, the first release that has it, and the GPUs that have it.
set(gpu_architectures
    "sm_60 PASCAL60 3.4 P100"
    "sm_61 PASCAL61 3.4 P40"
    "sm_70 VOLTA70 3.4 V100"
    "sm_75 TURING75 3.4 T4"
    "sm_80 AMPERE80 3.4 A100 A30"
    "sm_86 AMPERE86 3.4 A10 A40"
    "sm_87 AMPERE87 4.7"
    "sm_89 ADA89 4.0.1 L4 L40 L40S"
    "sm_90 HOPPER90 3.7.2 H100 H200 GH200"
    "sm_100 BLACKWELL100 4.6.1 B200 GB200"
    "sm_120 BLACKWELL120 4.6.1"
    "gfx906 VEGA906 3.4 MI50 MI60"
    "gfx908 VEGA908 3.4 MI100"
    "gfx90a VEGA90A 3.6 MI210 MI250 MI250X"
    "gfx942 AMD_GFX942 4.2 MI300 MI300A MI300X MI325X"
    "gfx1030 NAVI1030 4.0"
    "gfx1100 AMD_GFX1100 4.2"
    "gfx1201 AMD_GFX1201 5.0")

# The compilers' name for a GPU that is named in any of those ways. It is empty for anything else.
function(gpu_code name result)
  string(TOUPPER "${name}" name)
  set(code "")
  if(name MATCHES "^(SM_?|KEPLER|MAXWELL|PASCAL|VOLTA|TURING|AMPERE|ADA|HOPPER|BLACKWELL)?([0-9]+)[.]?([0-9])A?$")
    set(code sm_${CMAKE_MATCH_2}${CMAKE_MATCH_3})
  elseif(name MATCHES "^(GFX|AMD_GFX|VEGA|NAVI)([0-9A-F]+)(_APU)?$")
    string(TOLOWER gfx${CMAKE_MATCH_2} code)
  endif()
  foreach(row IN LISTS gpu_architectures)
    separate_arguments(row)
    list(POP_FRONT row own kokkos_name release)
    if(name AND name IN_LIST row)
      set(code ${own})
    endif()
  endforeach()
  set(${result} "${code}" PARENT_SCOPE)
endfunction()

# Code for an NVIDIA GPU also runs on the later ones of the same major version.
function(code_runs_on built_for gpu result)
  string(REGEX REPLACE "^(sm_[0-9]+)[0-9]$" "\\1" built_major "${built_for}")
  string(REGEX REPLACE "^(sm_[0-9]+)[0-9]$" "\\1" major "${gpu}")
  if(built_major STREQUAL major AND built_for STRLESS_EQUAL gpu)
    set(${result} ON PARENT_SCOPE)
  else()
    set(${result} OFF PARENT_SCOPE)
  endif()
endfunction()

# Kokkos's own option for a GPU, such as Kokkos_ARCH_HOPPER90, if the user has set one: the part after its prefix.
function(users_architecture result)
  set(${result} "" PARENT_SCOPE)
  get_cmake_property(options CACHE_VARIABLES)
  list(FILTER options INCLUDE REGEX "^Kokkos_ARCH_")
  foreach(option IN LISTS options)
    string(REPLACE Kokkos_ARCH_ "" architecture ${option})
    gpu_code(${architecture} code)
    if(${option} AND code AND NOT architecture STREQUAL EBULLIO_CHOSEN_ARCH)
      set(${result} ${architecture} PARENT_SCOPE)
    endif()
  endforeach()
endfunction()

# The GPU that the user names, or that this folder was built for, or the first in this machine, or nothing.
function(choose_gpu backend result)
  users_architecture(option)
  set(names ${EBULLIO_GPU} ${option} ${EBULLIO_CHOSEN_ARCH})
  list(POP_FRONT names name)
  if(NOT name AND backend STREQUAL "cuda")
    execute_process(COMMAND nvidia-smi --query-gpu=compute_cap --format=csv,noheader OUTPUT_VARIABLE found ERROR_QUIET)
    string(REGEX MATCH "^[0-9]+[.][0-9]" name "${found}")
  elseif(NOT name)
    execute_process(COMMAND rocm_agent_enumerator OUTPUT_VARIABLE found ERROR_QUIET)
    string(REGEX MATCH "gfx[1-9][0-9a-f]+" name "${found}") # gfx000 is the processor
  endif()
  gpu_code("${name}" code)
  if(name AND NOT "${backend} ${code}" MATCHES "^(cuda sm_|hip gfx)")
    message(FATAL_ERROR "EBULLIO_GPU: '${name}' is no GPU for ${backend}. Name one as in sm_90 or H100 for cuda, "
                        "and as in gfx90a or MI250X for hip.")
  endif()
  set(${result} "${code}" PARENT_SCOPE)
endfunction()

# Kokkos's name for the latest architecture that this release has and that runs on the GPU, or nothing.
function(kokkos_architecture gpu version result)
  set(${result} "" PARENT_SCOPE)
  foreach(row IN LISTS gpu_architectures)
    separate_arguments(row)
    list(POP_FRONT row code kokkos_name release)
    code_runs_on(${code} ${gpu} runs)
    if(runs AND version VERSION_GREATER_EQUAL release)
      set(${result} ${kokkos_name} PARENT_SCOPE)
    endif()
  endforeach()
endfunction()
