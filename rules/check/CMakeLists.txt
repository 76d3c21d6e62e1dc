xqopt_library(check PUBLIC xqopt_engine xqopt_xquery)
