set(XQOPT_SUITES ${PROJECT_SOURCE_DIR}/../shared CACHE PATH "The folder with xmark/ and cases/")
add_test(NAME suites
  COMMAND python3 ${CMAKE_CURRENT_SOURCE_DIR}/run_suites.py $<TARGET_FILE:xqopt> ${XQOPT_SUITES})
set_tests_properties(suites PROPERTIES SKIP_RETURN_CODE 77)

add_test(NAME suites_by_meanings
  COMMAND python3 ${CMAKE_CURRENT_SOURCE_DIR}/run_suites.py $<TARGET_FILE:xqopt> ${XQOPT_SUITES}
          --reference)
add_test(NAME suites_in_own_algebra
  COMMAND python3 ${CMAKE_CURRENT_SOURCE_DIR}/run_suites.py $<TARGET_FILE:xqopt> ${XQOPT_SUITES}
          --rules-only -a ${PROJECT_SOURCE_DIR}/examples/mcc.sig)
set_tests_properties(suites_by_meanings suites_in_own_algebra PROPERTIES SKIP_RETURN_CODE 77)

add_test(NAME suites_through_saxon
  COMMAND python3 -B ${CMAKE_CURRENT_SOURCE_DIR}/run_written.py $<TARGET_FILE:xqopt> ${XQOPT_SUITES})
set_tests_properties(suites_through_saxon PROPERTIES SKIP_RETURN_CODE 77)

add_test(NAME suites_in_q
  COMMAND python3 -B ${CMAKE_CURRENT_SOURCE_DIR}/run_in_q.py $<TARGET_FILE:xqopt> ${XQOPT_SUITES})
set_tests_properties(suites_in_q PROPERTIES SKIP_RETURN_CODE 77)

add_test(NAME suites_refuted
  COMMAND python3 -B ${CMAKE_CURRENT_SOURCE_DIR}/run_refutations.py $<TARGET_FILE:xqopt> ${XQOPT_SUITES})
set_tests_properties(suites_refuted PROPERTIES SKIP_RETURN_CODE 77)
