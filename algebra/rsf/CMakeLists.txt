xqopt_library(rsf PUBLIC xqopt_eval)
