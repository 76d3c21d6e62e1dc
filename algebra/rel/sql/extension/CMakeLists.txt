# The xq_ functions for other SQLite clients: `.load libxqopt_sqlite` in the sqlite3 shell.
if(CMAKE_POSITION_INDEPENDENT_CODE)
  add_library(xqopt_sqlite MODULE extension.cpp)
  xqopt_configure(xqopt_sqlite)
  set_target_properties(xqopt_sqlite PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
  target_link_libraries(xqopt_sqlite PRIVATE xqopt_sql PkgConfig::SQLITE)
  target_link_options(xqopt_sqlite PRIVATE LINKER:--exclude-libs,ALL)
endif()
