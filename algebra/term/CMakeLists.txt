xqopt_library(term PUBLIC xqopt_base)

# The typed operators; see typed_operator.h.
find_program(XQOPT_PYTHON python3 REQUIRED)
set(folder ${PROJECT_BINARY_DIR}/generated/operators)
file(GLOB signatures CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/algebra/*/*.sig)
list(TRANSFORM signatures PREPEND ${PROJECT_SOURCE_DIR}/ OUTPUT_VARIABLE sources)
list(TRANSFORM signatures REPLACE ".+" "${folder}/\\0.h" OUTPUT_VARIABLE headers)
list(APPEND headers ${folder}/algebra/term/parameters.sig.h)
add_custom_command(
  OUTPUT ${headers}
  COMMAND ${XQOPT_PYTHON} -B ${CMAKE_CURRENT_SOURCE_DIR}/generate_operators.py
          ${PROJECT_SOURCE_DIR} ${folder} ${signatures}
  DEPENDS generate_operators.py ${sources}
  COMMENT "Generating the typed operators")
add_custom_target(xqopt_operators DEPENDS ${headers})
add_dependencies(xqopt_term xqopt_operators)
target_include_directories(xqopt_term PUBLIC $<BUILD_INTERFACE:${folder}>)
