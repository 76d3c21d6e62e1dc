xqopt_test(xquery xqopt_xquery xqopt_core)
