find_package(CLI11 REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(xqopt-qt3 ${sources})
xqopt_configure(xqopt-qt3)
target_link_libraries(xqopt-qt3 PRIVATE xqopt_check xqopt_xquery_writer CLI11::CLI11)
set_target_properties(xqopt-qt3 PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
