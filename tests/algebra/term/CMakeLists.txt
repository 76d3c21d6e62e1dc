xqopt_test(term xqopt_notation rapidcheck)
