(: A negated quantifier. :)
//book[not(some $loan in //loan satisfies $loan/@book = @id)]/title
