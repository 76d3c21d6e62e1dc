(: Shaped like test 9: a count for each distinct value. :)
for $town in distinct-values(//town)
let $parts := count(//part[town = $town])
return <town name="{$town}" parts="{$parts}"/>
