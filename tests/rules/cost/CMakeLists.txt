xqopt_test(cost xqopt_check)
