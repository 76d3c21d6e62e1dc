xqopt_library(guided PUBLIC xqopt_eval xqopt_facts xqopt_guide)
