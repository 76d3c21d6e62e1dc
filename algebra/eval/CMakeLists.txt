xqopt_library(eval PUBLIC xqopt_term xqopt_runtime xqopt_physical)
