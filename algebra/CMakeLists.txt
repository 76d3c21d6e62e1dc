xqopt_add_folders(term)

# A folder with a signature file of its own name is an algebra.
file(GLOB signatures CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} */*.sig)
list(FILTER signatures EXCLUDE REGEX "/(scalar|guide).sig$")
list(TRANSFORM signatures REPLACE "/.*" "")
list(TRANSFORM signatures PREPEND xqopt_)
xqopt_library(algebras PUBLIC xqopt_eval xqopt_facts xqopt_notation ${signatures})
