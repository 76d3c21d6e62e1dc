cmake_minimum_required(VERSION 3.25)
project(xqopt VERSION 0.1.0 DESCRIPTION "A workbench for rule-based XQuery optimizers" LANGUAGES CXX)

option(XQOPT_WERROR "Treat compiler warnings as errors" OFF)
option(XQOPT_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(XQOPT_SHARED "Build the public library as a shared one, which can be installed" ON)
option(XQOPT_PYTHON_MODULE "Build the Python module, with the shared library" ${PROJECT_IS_TOP_LEVEL})
option(XQOPT_FUZZERS "Build the libFuzzer target, with Clang" OFF)

include(cmake/Targets.cmake)
include(cmake/Antlr.cmake)
find_package(PkgConfig REQUIRED)
find_package(fmt REQUIRED)

# Dependencies run one way, from top to bottom.
add_subdirectory(runtime)
add_subdirectory(algebra/term)
add_subdirectory(grammar)
add_subdirectory(algebra)
add_subdirectory(rules)
add_subdirectory(tools)

if(CMAKE_POSITION_INDEPENDENT_CODE AND PROJECT_IS_TOP_LEVEL)
  include(cmake/Install.cmake)
endif()

if(XQOPT_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
