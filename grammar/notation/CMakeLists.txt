xqopt_parser(notation NAMESPACE xqopt_notation GRAMMARS Notation.g4
             CLASSES NotationLexer NotationParser)
xqopt_library(notation PUBLIC xqopt_term PRIVATE xqopt_notation_parser)
set_source_files_properties(data_folder.cpp PROPERTIES
  COMPILE_DEFINITIONS "XQOPT_SOURCE_FOLDER=\"${PROJECT_SOURCE_DIR}\"")
