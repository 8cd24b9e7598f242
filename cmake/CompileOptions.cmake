include(CheckCXXCompilerFlag)

add_library(ebullio_options INTERFACE)
target_include_directories(ebullio_options INTERFACE ${PROJECT_SOURCE_DIR}/include ${PROJECT_SOURCE_DIR}/src)
target_compile_definitions(ebullio_options INTERFACE EBULLIO_DIMENSIONS=${EBULLIO_DIMENSIONS}
                           $<$<BOOL:${EBULLIO_GPU_LOOPS}>:EBULLIO_GPU_LOOPS>
                           $<$<OR:$<BOOL:${EBULLIO_CHECKED}>,$<CONFIG:Debug>>:EBULLIO_CHECKED>)

# Without contraction a cell gets the same bits whichever loop, thread or rank computes it.
# GCC 12 takes every moved std::optional for uninitialised.
target_compile_options(ebullio_options INTERFACE -Wall -Wextra $<$<NOT:$<IN_LIST:cuda,${devices}>>:-Werror=switch>
                       $<$<CXX_COMPILER_ID:GNU>:-Wno-maybe-uninitialized>
                       -fno-math-errno -ffp-contract=off
                       $<$<BOOL:${EBULLIO_WERROR}>:-Werror>)

if("cuda" IN_LIST devices)
  set(device_options --fmad=false) # nvcc passes -ffp-contract to the host's compiler only
endif()

if(EBULLIO_NATIVE AND NOT "cuda" IN_LIST devices AND NOT "hip" IN_LIST devices)
  check_cxx_compiler_flag(-march=native has_march_native)
  check_cxx_compiler_flag(-mprefer-vector-width=512 has_vector_width)
  target_compile_options(ebullio_options INTERFACE $<$<BOOL:${has_march_native}>:-march=native>
                         $<$<BOOL:${has_vector_width}>:-mprefer-vector-width=512>)
endif()

if(EBULLIO_SANITIZE)
  set(sanitizers -fsanitize=address,undefined -fno-sanitize-recover=all)
  target_compile_options(ebullio_options INTERFACE ${sanitizers})
  target_link_options(ebullio_options INTERFACE ${sanitizers})
endif()

# Kernels spell out their own packs and unrolling, so -O3 would add only time to compile them.
set(kernel_optimisation $<$<CONFIG:Release>:-O2>)
# Code that only reads, writes and plans gains nothing from more than this.
set(light_optimisation $<$<CONFIG:Release>:-O1>)
if("cuda" IN_LIST devices) # nvcc takes only one level
  string(REPLACE -O3 -O2 CMAKE_CXX_FLAGS_RELEASE "${CMAKE_CXX_FLAGS_RELEASE}")
  set(kernel_optimisation "")
endif()
