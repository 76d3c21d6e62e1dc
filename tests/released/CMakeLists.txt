add_test(NAME released_files
  COMMAND python3 -B ${CMAKE_CURRENT_SOURCE_DIR}/released_test.py $<TARGET_FILE:xqopt>)
