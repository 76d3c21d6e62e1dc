xqopt_library(nal PUBLIC xqopt_eval xqopt_facts xqopt_guided)
