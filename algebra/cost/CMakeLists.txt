xqopt_library(cost PUBLIC xqopt_algebras)
