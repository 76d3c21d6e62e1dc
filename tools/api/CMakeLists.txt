find_package(nlohmann_json REQUIRED)

# The library's code. The program takes it in whole, and so starts with no shared library of ours.
file(GLOB sources CONFIGURE_DEPENDS *.cpp parts/*.cpp)
add_library(xqopt_workbench OBJECT ${sources})
xqopt_configure(xqopt_workbench)
target_include_directories(xqopt_workbench PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}>)
# No less than -O1: the linker keeps the first copy of each inline function, which is this one.
target_compile_options(xqopt_workbench PRIVATE $<$<CONFIG:Release>:-O1>)
target_link_libraries(xqopt_workbench PRIVATE
  nlohmann_json::nlohmann_json
  xqopt_check
  xqopt_engine
  xqopt_proving
  xqopt_q
  xqopt_render
  xqopt_searching
  xqopt_shred
  xqopt_sql
  xqopt_xquery
  xqopt_xquery_writer
)

# What users link: the headers in xqopt/, and no dependency of ours in its interface.
if(CMAKE_POSITION_INDEPENDENT_CODE)
  add_library(xqopt_api SHARED)
  target_link_options(xqopt_api PRIVATE LINKER:--exclude-libs,ALL)
else()
  add_library(xqopt_api STATIC)
endif()
add_library(xqopt::xqopt ALIAS xqopt_api)
set_target_properties(xqopt_api PROPERTIES
  OUTPUT_NAME xqopt EXPORT_NAME xqopt VERSION ${PROJECT_VERSION} SOVERSION 0)
target_include_directories(xqopt_api INTERFACE
  $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}> $<INSTALL_INTERFACE:include>)
target_compile_features(xqopt_api INTERFACE cxx_std_17)
target_link_libraries(xqopt_api PRIVATE xqopt_workbench)
