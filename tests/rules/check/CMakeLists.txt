add_test(NAME plans COMMAND xqopt test plans WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
