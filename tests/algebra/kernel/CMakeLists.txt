xqopt_test(kernel xqopt_check)
