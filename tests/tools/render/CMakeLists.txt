xqopt_test(render xqopt_render xqopt_xquery)

foreach(part IN ITEMS files page)
  add_test(NAME render_${part}
    COMMAND python3 -B ${CMAKE_CURRENT_SOURCE_DIR}/${part}_test.py $<TARGET_FILE:xqopt>
    WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
  set_tests_properties(render_${part} PROPERTIES TIMEOUT 300)
endforeach()
