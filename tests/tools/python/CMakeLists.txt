if(NOT TARGET xqopt_python)
  return()
endif()

# The first with the Python on PATH, which need not be the one that the module was built for.
add_test(NAME python COMMAND python3 -B ${CMAKE_CURRENT_SOURCE_DIR}/module_test.py)
add_test(NAME python_stubs COMMAND /usr/bin/python3 -B ${CMAKE_CURRENT_SOURCE_DIR}/stubs_test.py)
add_test(NAME python_notebook COMMAND /usr/bin/python3 -B ${CMAKE_CURRENT_SOURCE_DIR}/run_notebook.py
  ${PROJECT_SOURCE_DIR}/examples/workbench.ipynb)
set_tests_properties(python python_stubs python_notebook PROPERTIES TIMEOUT 300
  WORKING_DIRECTORY ${PROJECT_SOURCE_DIR} ENVIRONMENT PYTHONPATH=${PROJECT_BINARY_DIR}/python)
