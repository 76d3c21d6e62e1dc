find_package(CLI11 REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(xqopt ${sources})
xqopt_configure(xqopt)
set_target_properties(xqopt PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
# No less than -O1: the linker keeps the first copy of each inline function, which is this one.
target_compile_options(xqopt PRIVATE $<$<CONFIG:Release>:-O1>)
set_source_files_properties(command_line.cpp PROPERTIES
  COMPILE_DEFINITIONS XQOPT_VERSION="${PROJECT_VERSION}" SKIP_UNITY_BUILD_INCLUSION ON)
target_link_libraries(xqopt PRIVATE CLI11::CLI11 xqopt_base xqopt_workbench)
