# Generates parsers with the antlr4 command. Nothing generated is committed.

find_program(XQOPT_ANTLR antlr4 REQUIRED)
find_path(XQOPT_ANTLR_INCLUDE antlr4-runtime.h PATH_SUFFIXES antlr4-runtime REQUIRED)
find_library(XQOPT_ANTLR_RUNTIME NAMES libantlr4-runtime.a antlr4-runtime REQUIRED)
find_library(XQOPT_ANTLR_SHARED_RUNTIME antlr4-runtime REQUIRED)

# xqopt_parser(NAME NAMESPACE ns GRAMMARS a.g4... CLASSES ALexer AParser...)
# Declares xqopt_NAME_parser. Link it privately, so that ANTLR's headers stay inside grammar/.
function(xqopt_parser name)
  cmake_parse_arguments(ARG "" "NAMESPACE" "GRAMMARS;CLASSES" ${ARGN})
  set(folder ${PROJECT_BINARY_DIR}/generated/${name})
  set(outputs "")
  foreach(class IN LISTS ARG_CLASSES)
    list(APPEND outputs ${folder}/${class}.cpp ${folder}/${class}.h)
  endforeach()
  add_custom_command(
    OUTPUT ${outputs}
    COMMAND ${XQOPT_ANTLR} -Dlanguage=Cpp -Werror -no-listener -no-visitor -encoding UTF-8
            -package ${ARG_NAMESPACE} -o ${folder} -lib ${folder} ${ARG_GRAMMARS}
    DEPENDS ${ARG_GRAMMARS}
    WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}
    COMMENT "Generating the ${name} parser")
  add_library(xqopt_${name}_parser STATIC ${outputs})
  target_include_directories(xqopt_${name}_parser SYSTEM PUBLIC
    $<BUILD_INTERFACE:${folder}> $<BUILD_INTERFACE:${XQOPT_ANTLR_INCLUDE}>)
  # ANTLR 4.7 writes u8 literals into std::string, and casts with dynamic_cast at length.
  target_compile_options(xqopt_${name}_parser PRIVATE -fno-char8_t -w $<$<CONFIG:Release>:-O1>)
  # Programs start sooner with the static runtime, but Debian's cannot go into a shared library.
  set(is_shared "$<IN_LIST:$<TARGET_PROPERTY:TYPE>,SHARED_LIBRARY$<SEMICOLON>MODULE_LIBRARY>")
  target_link_libraries(xqopt_${name}_parser PUBLIC
    $<IF:${is_shared},${XQOPT_ANTLR_SHARED_RUNTIME},${XQOPT_ANTLR_RUNTIME}>)
endfunction()
