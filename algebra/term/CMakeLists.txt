xqopt_library(term PUBLIC xqopt_base)
