xqopt_test(q xqopt_q xqopt_check)

add_test(NAME q_interpreter WORKING_DIRECTORY ${PROJECT_SOURCE_DIR} COMMAND sh -c
  "command -v q || { echo 'skipped: there is no q on PATH'; exit 77; }; exec \"$0\" '[interpreter]'"
  $<TARGET_FILE:test_q>)
set_tests_properties(q_interpreter PROPERTIES SKIP_RETURN_CODE 77)
