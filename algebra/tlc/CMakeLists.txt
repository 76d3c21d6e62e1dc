xqopt_library(tlc PUBLIC xqopt_pattern)
