xqopt_test(guide xqopt_check xqopt_shred)
