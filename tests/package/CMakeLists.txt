xqopt_test(api xqopt::xqopt)
add_test(NAME api_threads COMMAND test_api [threads] WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
set_tests_properties(api api_threads PROPERTIES TIMEOUT 600)

if(CMAKE_POSITION_INDEPENDENT_CODE)
  add_test(NAME package COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/use_package.sh ${PROJECT_BINARY_DIR})
endif()
