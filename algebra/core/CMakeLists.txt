xqopt_library(core PUBLIC xqopt_eval xqopt_facts)
