set(runner python3 ${CMAKE_CURRENT_SOURCE_DIR}/run_transcripts.py $<TARGET_FILE:xqopt>)
add_test(NAME docs COMMAND ${runner} README.md docs papers WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
add_test(NAME command_line COMMAND ${runner} tests/cli WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
