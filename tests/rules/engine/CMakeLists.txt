xqopt_test(engine xqopt_engine)
