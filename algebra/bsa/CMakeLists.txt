xqopt_library(bsa PUBLIC xqopt_core xqopt_eval xqopt_facts PRIVATE xqopt_notation)
