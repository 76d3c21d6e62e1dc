xqopt_library(engine PUBLIC xqopt_algebras)
