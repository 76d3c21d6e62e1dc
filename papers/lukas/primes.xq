(: Shaped like test 15: little work in each of many dependent evaluations. :)
declare variable $limit as xs:integer external;
count(
  for $n in 2 to $limit
  where not(some $factor in 2 to $n idiv 2 satisfies $n mod $factor = 0)
  return $n)
