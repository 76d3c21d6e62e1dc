xqopt_library(shred PUBLIC xqopt_guide)
