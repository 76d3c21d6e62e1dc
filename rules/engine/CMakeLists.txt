xqopt_library(engine FOLDERS loading ordering rewriting PUBLIC xqopt_cost)

set(editions ${PROJECT_SOURCE_DIR}/rules/editions.txt)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${editions})
file(STRINGS ${editions} lines REGEX "^[0-9]")
list(GET lines -1 last)
string(REGEX MATCH "^[0-9]+" edition ${last})
set_source_files_properties(loading/edition.cpp PROPERTIES
  COMPILE_DEFINITIONS XQOPT_RULES_EDITION=${edition})

xqopt_add_folders()
