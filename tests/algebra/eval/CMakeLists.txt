xqopt_test(eval xqopt_core xqopt_nal xqopt_rsf xqopt_notation rapidcheck)
