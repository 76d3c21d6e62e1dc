xqopt_library(check COLD PUBLIC xqopt_engine xqopt_kernel xqopt_xquery)
