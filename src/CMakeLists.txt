# The layers, lowest first. A layer includes only those that it names here.
# What a proof trusts: ratecheck-verify links these and nothing else.
ratecheck_layer(base fmt::fmt)
ratecheck_layer(number ratecheck_base Boost::headers ${RATECHECK_ARB} ${RATECHECK_FLINT} ${RATECHECK_MPFR}
                ${RATECHECK_GMP})
ratecheck_layer(algebra ratecheck_number)
ratecheck_layer(model ratecheck_algebra)
ratecheck_layer(claim ratecheck_model)
target_include_directories(ratecheck_claim SYSTEM PRIVATE ${RATECHECK_TOML_INCLUDE})
ratecheck_layer(unroll ratecheck_claim)
ratecheck_layer(json ratecheck_claim nlohmann_json::nlohmann_json)
ratecheck_layer(induction ratecheck_claim)
ratecheck_layer(certificate ratecheck_unroll ratecheck_induction ratecheck_json)

ratecheck_layer(threads ratecheck_base Threads::Threads)
ratecheck_layer(text ratecheck_base)
ratecheck_layer(numerics ratecheck_number)
ratecheck_layer(io ratecheck_numerics ratecheck_text nlohmann_json::nlohmann_json)
ratecheck_layer(plot ratecheck_text)
ratecheck_layer(spectrum ratecheck_io ratecheck_threads Eigen3::Eigen)
ratecheck_layer(rate ratecheck_io ratecheck_plot nlohmann_json::nlohmann_json)

ratecheck_layer(notation ratecheck_claim ratecheck_text)
ratecheck_layer(catalogue ratecheck_notation ratecheck_unroll ratecheck_io)
ratecheck_layer(function ratecheck_model ratecheck_spectrum)
ratecheck_layer(eval ratecheck_unroll ratecheck_catalogue ratecheck_function)
ratecheck_layer(saved ratecheck_eval ratecheck_json)
ratecheck_layer(search ratecheck_eval ratecheck_threads rapidcheck)
ratecheck_layer(worst ratecheck_certificate ratecheck_search ratecheck_saved Eigen3::Eigen ${RATECHECK_CSDP}
                ${RATECHECK_OPENBLAS})

ratecheck_layer(prover ratecheck_worst Eigen3::Eigen)

ratecheck_layer(check ratecheck_prover ratecheck_search ratecheck_saved)
ratecheck_layer(explain ratecheck_check ratecheck_rate)
ratecheck_layer(report ratecheck_explain Eigen3::Eigen)

ratecheck_layer(data ratecheck_check)
ratecheck_layer(api ratecheck_report)

ratecheck_layer(cli ratecheck_api ratecheck_data ratecheck_report ratecheck_check ratecheck_rate)
target_include_directories(ratecheck_cli SYSTEM PRIVATE ${RATECHECK_CLI11_INCLUDE})

file(GLOB_RECURSE embedded CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/properties/*.toml *.css *.js *.toml)
add_custom_command(
  OUTPUT embedded_files.cpp
  COMMAND ${CMAKE_COMMAND} -DROOT=${PROJECT_SOURCE_DIR} -DOUTPUT=embedded_files.cpp
          -P ${CMAKE_CURRENT_SOURCE_DIR}/cmake/embed.cmake
  DEPENDS ${embedded} cmake/embed.cmake)
target_sources(ratecheck_base PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/embedded_files.cpp)
target_compile_definitions(ratecheck_catalogue PRIVATE RATECHECK_VERSION="${PROJECT_VERSION}")

add_executable(ratecheck_program cli/main.cpp)
ratecheck_compile_settings(ratecheck_program)
target_link_libraries(ratecheck_program PRIVATE ratecheck_cli)
set_target_properties(ratecheck_program PROPERTIES OUTPUT_NAME ratecheck
                      RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

# The certificate checker on its own: it links no solver and no search code.
add_executable(ratecheck_verify certificate/main.cpp)
ratecheck_compile_settings(ratecheck_verify)
target_link_libraries(ratecheck_verify PRIVATE ratecheck_certificate)
set_target_properties(ratecheck_verify PROPERTIES OUTPUT_NAME ratecheck-verify
                      RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
