xqopt_library(searching COLD PUBLIC xqopt_engine)
