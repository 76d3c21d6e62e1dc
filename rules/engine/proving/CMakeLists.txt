xqopt_library(proving COLD PUBLIC xqopt_check xqopt_kernel)
