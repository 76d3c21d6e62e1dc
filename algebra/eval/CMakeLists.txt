xqopt_library(eval PUBLIC xqopt_facts xqopt_physical)
