xqopt_test(api xqopt::xqopt)

if(CMAKE_POSITION_INDEPENDENT_CODE)
  add_test(NAME package COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/use_package.sh ${PROJECT_BINARY_DIR})
endif()
