xqopt_library(physical PUBLIC xqopt_runtime)
