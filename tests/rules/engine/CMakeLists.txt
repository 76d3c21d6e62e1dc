xqopt_test(engine xqopt_engine xqopt_xquery)
