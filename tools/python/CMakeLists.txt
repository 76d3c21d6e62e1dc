# The Python package, in build/python/xqopt. It needs the shared library.
if(NOT XQOPT_PYTHON_MODULE OR NOT CMAKE_POSITION_INDEPENDENT_CODE)
  return()
endif()

# Debian's Python, whichever is first on PATH. The module loads in any other of its version.
find_program(Python3_EXECUTABLE python3 PATHS /usr/bin NO_DEFAULT_PATH)
find_package(Python3 REQUIRED COMPONENTS Interpreter Development.Module)
find_path(XQOPT_PYBIND11_INCLUDE pybind11/pybind11.h REQUIRED)

set(package ${PROJECT_BINARY_DIR}/python/xqopt)
file(GLOB scripts CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/xqopt xqopt/*.py* xqopt/py.typed)
foreach(script IN LISTS scripts)
  configure_file(xqopt/${script} ${package}/${script} COPYONLY)
  install(FILES xqopt/${script} DESTINATION lib/python3/dist-packages/xqopt)
endforeach()

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
Python3_add_library(xqopt_python MODULE WITH_SOABI ${sources})
xqopt_configure(xqopt_python)
target_include_directories(xqopt_python SYSTEM PRIVATE ${XQOPT_PYBIND11_INCLUDE})
# It only hands values over, and optimizing pybind11's templates would double the time to compile.
target_compile_options(xqopt_python PRIVATE -O0)
target_compile_definitions(xqopt_python PRIVATE XQOPT_VERSION="${PROJECT_VERSION}")
target_link_libraries(xqopt_python PRIVATE xqopt::xqopt)
set_target_properties(xqopt_python PROPERTIES
  OUTPUT_NAME _native LIBRARY_OUTPUT_DIRECTORY ${package} INSTALL_RPATH $ORIGIN/../../..)
install(TARGETS xqopt_python LIBRARY DESTINATION lib/python3/dist-packages/xqopt)
