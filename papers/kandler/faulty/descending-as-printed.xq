(: Section 5.13 reverses the list of keys, and then sorts ascending. :)
let $keys := reverse(for $ship in /fleet/ship return string($ship/@id))
for $ship at $row in /fleet/ship
stable order by $keys[$row]
return $ship
