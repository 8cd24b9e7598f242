# `ebullio init` carries the examples inside it.
file(GLOB examples CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/configs/*.toml)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${examples})
set(entries "")
foreach(example IN LISTS examples)
  get_filename_component(name "${example}" NAME_WE)
  file(READ "${example}" text)
  string(APPEND entries "{\"${name}\", R\"toml(${text})toml\"},\n")
endforeach()
file(CONFIGURE OUTPUT generated/examples.inc CONTENT "@entries@" @ONLY)

file(GLOB app_sources CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/src/app/*.cpp)
add_executable(ebullio ${app_sources})
target_include_directories(ebullio PRIVATE ${PROJECT_BINARY_DIR}/generated)
if(SKBUILD) # through the library, which comes once for each kind of processor
  target_link_libraries(ebullio PRIVATE ebullio_library ebullio_options ebullio_libraries CLI11::CLI11)
else()
  target_link_libraries(ebullio PRIVATE ebullio_objects CLI11::CLI11)
endif()
target_compile_options(ebullio PRIVATE $<$<CONFIG:Release>:-O0>) # commands only call the library

# A launcher finds its package by a path from its own folder: one path for the build tree, one once installed.
function(python_launcher command modules in_words)
  set(homes "${PROJECT_BINARY_DIR}" "${CMAKE_INSTALL_FULL_BINDIR}")
  set(packages "${PROJECT_SOURCE_DIR}/python" "${CMAKE_INSTALL_FULL_DATADIR}/ebullio/python")
  set(outputs ebullio-${command} generated/ebullio-${command})
  foreach(home package output IN ZIP_LISTS homes packages outputs)
    file(RELATIVE_PATH EBULLIO_PYTHON_PATH "${home}" "${package}")
    configure_file(${PROJECT_SOURCE_DIR}/cmake/python-launcher.in "${output}" @ONLY
                   FILE_PERMISSIONS OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)
  endforeach()
endfunction()
python_launcher(plot "h5py matplotlib skimage plotly" " with h5py, matplotlib, scikit-image and plotly")
python_launcher(scaling "" "")
