# The library that users link: one header, and no dependency of ours in its interface.
if(CMAKE_POSITION_INDEPENDENT_CODE)
  add_library(xqopt_api SHARED xqopt.cpp)
  target_link_options(xqopt_api PRIVATE LINKER:--exclude-libs,ALL)
else()
  add_library(xqopt_api STATIC xqopt.cpp)
endif()
add_library(xqopt::xqopt ALIAS xqopt_api)
xqopt_configure(xqopt_api)
set_target_properties(xqopt_api PROPERTIES
  OUTPUT_NAME xqopt EXPORT_NAME xqopt VERSION ${PROJECT_VERSION} SOVERSION 0
  INTERFACE_INCLUDE_DIRECTORIES "")
target_include_directories(xqopt_api PUBLIC
  $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}> $<INSTALL_INTERFACE:include>)
target_compile_features(xqopt_api INTERFACE cxx_std_17)
target_link_libraries(xqopt_api PRIVATE xqopt_engine xqopt_render xqopt_xquery)
