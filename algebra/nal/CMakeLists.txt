xqopt_library(nal PUBLIC xqopt_eval)
