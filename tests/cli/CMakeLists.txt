find_package(Python3 COMPONENTS Interpreter)
if(NOT Python3_FOUND)
  message(WARNING "Without python3 the command-line tests are left out")
  return()
endif()

foreach(name commands bad_input manual verdicts limits prove search problems typed logs data)
  add_test(NAME "cli: ${name}" COMMAND Python3::Interpreter -B ${CMAKE_CURRENT_SOURCE_DIR}/${name}_test.py)
  set_tests_properties("cli: ${name}" PROPERTIES ENVIRONMENT
                       "RATECHECK=$<TARGET_FILE:ratecheck_program>;RATECHECK_FLAGS=${CMAKE_CXX_FLAGS}")
endforeach()
