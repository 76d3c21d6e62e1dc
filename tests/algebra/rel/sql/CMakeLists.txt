xqopt_test(sql xqopt_sql xqopt_check xqopt_engine xqopt_xquery)

# The same program once more, with a server, and the command line on both engines.
set(XQOPT_SUITES ${PROJECT_SOURCE_DIR}/../shared CACHE PATH "The folder with xmark/ and cases/")
foreach(part IN ITEMS Differential Databases Suites)
  string(TOLOWER sql_${part} name)
  add_test(NAME ${name} WORKING_DIRECTORY ${PROJECT_SOURCE_DIR}
    COMMAND python3 -B ${CMAKE_CURRENT_SOURCE_DIR}/engines_test.py ${part})
  set_tests_properties(${name} PROPERTIES TIMEOUT 900 SKIP_RETURN_CODE 77 ENVIRONMENT
    "XQOPT=$<TARGET_FILE:xqopt>;XQOPT_TEST_SQL=$<TARGET_FILE:test_sql>;XQOPT_SUITES=${XQOPT_SUITES}")
endforeach()
if(TARGET xqopt_sqlite)
  set_property(TEST sql_databases APPEND PROPERTY ENVIRONMENT XQOPT_SQLITE=$<TARGET_FILE:xqopt_sqlite>)
endif()
