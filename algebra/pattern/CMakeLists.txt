xqopt_library(pattern PUBLIC xqopt_eval xqopt_facts PRIVATE xqopt_core)
