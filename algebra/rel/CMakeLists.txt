xqopt_library(rel PUBLIC xqopt_core xqopt_eval xqopt_facts xqopt_guided xqopt_notation)
xqopt_add_folders()
