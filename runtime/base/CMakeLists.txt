xqopt_library(base PUBLIC fmt::fmt)
