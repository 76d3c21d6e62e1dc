xqopt_library(facts PUBLIC xqopt_term xqopt_runtime)
