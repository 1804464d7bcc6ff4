if(NOT RATECHECK_INSTALL)
  return()
endif()

set(routes installed fetched)
find_program(RATECHECK_SHLIBDEPS dpkg-shlibdeps)
if(RATECHECK_SHLIBDEPS)
  list(APPEND routes deb)
endif()
find_program(RATECHECK_SYSTEM_PYTHON python3 HINTS /usr/bin)
execute_process(COMMAND ${RATECHECK_SYSTEM_PYTHON} -c "import numpy, pip" RESULT_VARIABLE lacking
                ERROR_QUIET)
if(lacking)
  message(WARNING "Without NumPy and pip the installation by pip is not tested")
else()
  list(APPEND routes pip)
endif()
foreach(route IN LISTS routes)
  add_test(NAME "package: ${route}"
           COMMAND bash ${CMAKE_CURRENT_SOURCE_DIR}/consume.sh ${route} ${PROJECT_SOURCE_DIR} ${PROJECT_BINARY_DIR})
  set_tests_properties("package: ${route}" PROPERTIES LABELS package TIMEOUT 1800
                       ENVIRONMENT "CXX=${CMAKE_CXX_COMPILER};BUILT_WITH=${CMAKE_CXX_FLAGS};PYTHON=${RATECHECK_SYSTEM_PYTHON}")
endforeach()
# `fetched` compiles the consumer's own source. To build all of the fetched copy too: ./run test -C long
add_test(NAME "package: fetched and built" CONFIGURATIONS long
         COMMAND bash ${CMAKE_CURRENT_SOURCE_DIR}/consume.sh built ${PROJECT_SOURCE_DIR} ${PROJECT_BINARY_DIR})
set_tests_properties("package: fetched and built" PROPERTIES LABELS package TIMEOUT 1800 PROCESSORS 2
                     ENVIRONMENT "CXX=${CMAKE_CXX_COMPILER}")
