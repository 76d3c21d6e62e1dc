xqopt_library(q PUBLIC xqopt_rel PRIVATE xqopt_shred)
