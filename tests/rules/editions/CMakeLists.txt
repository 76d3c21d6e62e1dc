add_test(NAME edition COMMAND python3 -B ${PROJECT_SOURCE_DIR}/tools/edition.py)
add_test(NAME editions_of_cases
  COMMAND python3 -B ${CMAKE_CURRENT_SOURCE_DIR}/editions_test.py $<TARGET_FILE:xqopt>)
