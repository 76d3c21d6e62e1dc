set(runner python3 ${CMAKE_CURRENT_SOURCE_DIR}/run_transcripts.py $<TARGET_FILE:xqopt>)
add_test(NAME docs COMMAND ${runner} README.md docs papers WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
add_test(NAME command_line COMMAND ${runner} tests/cli WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
add_test(NAME rule_examples
  COMMAND python3 ${CMAKE_CURRENT_SOURCE_DIR}/rule_examples.py $<TARGET_FILE:xqopt>
  WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})

file(GLOB papers CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR}/papers ${PROJECT_SOURCE_DIR}/papers/*/run.sh)
foreach(script IN LISTS papers)
  get_filename_component(paper ${script} DIRECTORY)
  add_test(NAME paper_${paper} COMMAND ${PROJECT_SOURCE_DIR}/papers/${script} WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
  set_tests_properties(paper_${paper} PROPERTIES ENVIRONMENT XQOPT=$<TARGET_FILE:xqopt>)
endforeach()
