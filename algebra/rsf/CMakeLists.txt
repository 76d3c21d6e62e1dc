xqopt_library(rsf PUBLIC xqopt_eval xqopt_facts)
