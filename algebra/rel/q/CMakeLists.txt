xqopt_library(q COLD PUBLIC xqopt_rel PRIVATE xqopt_shred)
