ratecheck_unit_tests(properties ratecheck_report)
add_subdirectory(direct)
add_subdirectory(generated)

# Each claim is a test of its own.
file(GLOB_RECURSE claims CONFIGURE_DEPENDS claims/*.toml)
foreach(claim IN LISTS claims)
  get_filename_component(id ${claim} NAME_WLE)
  add_test(NAME "claim: ${id}" COMMAND ratecheck_program check ${id} --seed 1 --jobs 1)
endforeach()
