# Debian's Python comes first, since it is the one that sees Debian's NumPy, SciPy and pytest.
find_program(RATECHECK_SYSTEM_PYTHON python3 HINTS /usr/bin)
execute_process(COMMAND ${RATECHECK_SYSTEM_PYTHON} -c "import pytest, scipy" RESULT_VARIABLE lacking ERROR_QUIET)
if(lacking)
  message(WARNING "Without python3, SciPy and pytest the tests of the Python package are left out")
  return()
endif()

file(GLOB files CONFIGURE_DEPENDS *_test.py)
foreach(file IN LISTS files)
  string(REGEX REPLACE ".*/(.*)_test.py" "python: \\1" name ${file})
  add_test(NAME ${name} COMMAND ${RATECHECK_SYSTEM_PYTHON} -m pytest -q -p no:cacheprovider ${file})
  set_tests_properties(${name} PROPERTIES TIMEOUT 600 ENVIRONMENT
    "RATECHECK=$<TARGET_FILE:ratecheck_program>;PYTHONPATH=${PROJECT_SOURCE_DIR}/src/python;PYTHONDONTWRITEBYTECODE=1")
endforeach()
