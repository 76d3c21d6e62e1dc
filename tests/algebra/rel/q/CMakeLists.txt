xqopt_test(q xqopt_q xqopt_check)
