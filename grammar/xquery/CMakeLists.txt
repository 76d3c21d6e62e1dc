xqopt_parser(xquery NAMESPACE xqopt::xquery
  GRAMMARS XQueryLexer.g4 XQueryParser.g4
  CLASSES XQueryLexer XQueryParser)
xqopt_library(xquery
  PUBLIC xqopt_term
  PRIVATE xqopt_xquery_parser xqopt_notation xqopt_runtime)
