xqopt_test(base)
