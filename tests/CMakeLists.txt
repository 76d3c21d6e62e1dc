find_package(Catch2 2.13 REQUIRED)
find_package(rapidcheck REQUIRED)

add_library(xqopt_test_main STATIC support/main.cpp)
xqopt_configure(xqopt_test_main)
target_link_libraries(xqopt_test_main PUBLIC Catch2::Catch2 xqopt_base)
target_compile_options(xqopt_test_main PUBLIC -O0)
target_compile_definitions(xqopt_test_main PUBLIC CATCH_CONFIG_FAST_COMPILE)

# xqopt_test(NAME lib...): one test program from the .cpp files in and below the current folder.
# It runs in the project's root, with a fixed seed for its properties.
function(xqopt_test name)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
  add_executable(test_${name} ${sources})
  xqopt_configure(test_${name})
  target_link_libraries(test_${name} PRIVATE xqopt_test_main ${ARGN})
  add_test(NAME ${name} COMMAND test_${name} WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
  set_tests_properties(${name} PROPERTIES ENVIRONMENT "RC_PARAMS=seed=1")
endfunction()

file(GLOB_RECURSE lists CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} CMakeLists.txt)
list(REMOVE_ITEM lists CMakeLists.txt)
foreach(list IN LISTS lists)
  get_filename_component(folder ${list} DIRECTORY)
  add_subdirectory(${folder})
endforeach()
