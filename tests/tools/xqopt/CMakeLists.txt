foreach(part IN ITEMS bench explore growth outputs process)
  add_test(NAME program_${part}
    COMMAND python3 -B ${CMAKE_CURRENT_SOURCE_DIR}/${part}_test.py $<TARGET_FILE:xqopt>)
  set_tests_properties(program_${part} PROPERTIES TIMEOUT 300)
endforeach()
