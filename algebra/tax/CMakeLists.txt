xqopt_library(tax PUBLIC xqopt_pattern)
