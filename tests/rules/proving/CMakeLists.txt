xqopt_test(proving xqopt_proving)
# These two are hidden from the test above, so that they can run beside each other.
foreach(tag wrong mutants)
  add_test(NAME proving_${tag} COMMAND test_proving [${tag}] WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
endforeach()

file(GLOB defaults CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR}/rules ${PROJECT_SOURCE_DIR}/rules/*/default.rules)
foreach(file IN LISTS defaults)
  get_filename_component(algebra ${file} DIRECTORY)
  add_test(NAME prove_${algebra}
    COMMAND python3 -B ${CMAKE_CURRENT_SOURCE_DIR}/verdicts.py $<TARGET_FILE:xqopt> ${algebra}
    WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
  set_tests_properties(prove_${algebra} PROPERTIES SKIP_RETURN_CODE 77)
endforeach()
