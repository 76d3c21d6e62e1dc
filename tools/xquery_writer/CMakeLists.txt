xqopt_library(xquery_writer COLD PUBLIC xqopt_algebras)
