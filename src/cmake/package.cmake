# What a consumer gets, by FetchContent or from an installed package: ratecheck::ratecheck,
# ratecheck::program and ratecheck_add_claims().
include(GNUInstallDirs)
include(${CMAKE_CURRENT_LIST_DIR}/add_claims.cmake)

add_library(ratecheck_library INTERFACE)
target_include_directories(ratecheck_library INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
                           $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_compile_features(ratecheck_library INTERFACE cxx_std_17)
target_link_libraries(ratecheck_library INTERFACE $<LINK_ONLY:ratecheck_api> Eigen3::Eigen Boost::headers)
set_target_properties(ratecheck_library PROPERTIES EXPORT_NAME ratecheck)
set_target_properties(ratecheck_program PROPERTIES EXPORT_NAME program)
add_library(ratecheck::ratecheck ALIAS ratecheck_library)
add_executable(ratecheck::program ALIAS ratecheck_program)

if(NOT RATECHECK_INSTALL)
  return()
endif()

# Adds a layer and all those below it to the list `layers`.
function(ratecheck_collect_layers layer)
  list(APPEND layers ${layer})
  get_target_property(below ${layer} LINK_LIBRARIES)
  foreach(library IN LISTS below)
    if(library MATCHES "^ratecheck_" AND NOT library IN_LIST layers)
      ratecheck_collect_layers(${library})
    endif()
  endforeach()
  set(layers ${layers} PARENT_SCOPE)
endfunction()
set(layers "")
ratecheck_collect_layers(ratecheck_api)

install(TARGETS ratecheck_library ratecheck_program ${layers} EXPORT ratecheck-targets
        ARCHIVE DESTINATION ${CMAKE_INSTALL_LIBDIR}/ratecheck)
get_directory_property(targets DIRECTORY ${PROJECT_SOURCE_DIR}/src BUILDSYSTEM_TARGETS)
foreach(target IN LISTS targets)
  get_target_property(type ${target} TYPE)
  if(type STREQUAL EXECUTABLE AND NOT target STREQUAL ratecheck_program)
    install(TARGETS ${target})
  endif()
endforeach()
install(DIRECTORY ${PROJECT_SOURCE_DIR}/include/ratecheck TYPE INCLUDE)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/docs/ TYPE DOC PATTERN copyright EXCLUDE)
set(RATECHECK_PYTHON_DIR lib/python3/dist-packages CACHE STRING "Where the Python package goes, below the prefix")
install(DIRECTORY ${PROJECT_SOURCE_DIR}/src/python/ratecheck DESTINATION ${RATECHECK_PYTHON_DIR}
        PATTERN __pycache__ EXCLUDE)

# The libraries are listed once, in docs/installing.md. The installed copyright file ends with that table.
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/docs/copyright
             ${PROJECT_SOURCE_DIR}/docs/installing.md)
file(READ ${PROJECT_SOURCE_DIR}/docs/copyright notices)
file(READ ${PROJECT_SOURCE_DIR}/docs/installing.md page)
if(NOT page MATCHES "\\| Library [^\n]*\n(\\|[^\n]*\n)+")
  message(FATAL_ERROR "docs/installing.md has no table of libraries for the copyright file")
endif()
file(WRITE ${PROJECT_BINARY_DIR}/copyright "${notices}\n\n${CMAKE_MATCH_0}")
install(FILES ${PROJECT_BINARY_DIR}/copyright TYPE DOC)

include(CMakePackageConfigHelpers)
write_basic_package_version_file(ratecheck-config-version.cmake COMPATIBILITY SameMinorVersion)
install(EXPORT ratecheck-targets NAMESPACE ratecheck:: DESTINATION ${CMAKE_INSTALL_LIBDIR}/cmake/ratecheck)
install(FILES ${CMAKE_CURRENT_LIST_DIR}/ratecheck-config.cmake ${CMAKE_CURRENT_LIST_DIR}/add_claims.cmake
        ${PROJECT_BINARY_DIR}/ratecheck-config-version.cmake DESTINATION ${CMAKE_INSTALL_LIBDIR}/cmake/ratecheck)

add_custom_command(OUTPUT ratecheck.1 COMMAND ratecheck_program man > ratecheck.1 DEPENDS ratecheck_program)
add_custom_target(ratecheck_man_page ALL DEPENDS ratecheck.1)
install(FILES ${PROJECT_BINARY_DIR}/ratecheck.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)

set(CPACK_GENERATOR DEB)
set(CPACK_SOURCE_GENERATOR "")
set(CPACK_STRIP_FILES ON)
if(NOT CPACK_PACKAGE_CONTACT)
  set(CPACK_PACKAGE_CONTACT "The ratecheck project")
endif()
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION math)
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION "The program, and libraries for C++ and Python that check a solver.")
# The programs' shared libraries are found by dpkg-shlibdeps. The rest is what the static library links to,
# and what its headers, its CMake files and the Python package ask for.
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
string(JOIN ", " CPACK_DEBIAN_PACKAGE_DEPENDS "libboost-dev (>= 1.74)" "libeigen3-dev (>= 3.4)"
       "libflint-arb-dev | libflint-dev (>= 3)" libflint-dev libfmt-dev libgmp-dev libmpfr-dev libopenblas-dev
       librapidcheck-dev libsdp-dev nlohmann-json3-dev "python3 (>= 3.10)" python3-numpy)
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "catch2, cmake")
# Python's caches would keep the package's folder there after its removal.
set(CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA ${CMAKE_CURRENT_LIST_DIR}/prerm)
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)
include(CPack)
