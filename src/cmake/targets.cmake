# Compiler settings shared by every target of this project; none of them reaches a consumer.
function(ratecheck_compile_settings target)
  target_compile_features(${target} PUBLIC cxx_std_20)
  # Without contraction the search takes the same path on every processor.
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wconversion -ffp-contract=off
                         $<$<BOOL:${RATECHECK_WERROR}>:-Werror>)
  target_include_directories(${target} PRIVATE ${PROJECT_SOURCE_DIR}/src ${PROJECT_SOURCE_DIR}/include)
  set_target_properties(${target} PROPERTIES CXX_EXTENSIONS OFF UNITY_BUILD ${RATECHECK_UNITY}
                        UNITY_BUILD_BATCH_SIZE 12)
endfunction()

# A layer is one folder of src/, built as the static library ratecheck_NAME. The other arguments are
# the libraries that it may use.
function(ratecheck_layer name)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/src/${name}/*.cpp)
  list(FILTER sources EXCLUDE REGEX "/main\\.cpp$")
  add_library(ratecheck_${name} STATIC ${sources})
  ratecheck_compile_settings(ratecheck_${name})
  target_link_libraries(ratecheck_${name} PUBLIC ${ARGN})
endfunction()
