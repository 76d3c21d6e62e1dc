xqopt_library(guide PUBLIC xqopt_runtime)
