(: Shaped like test 12: a list for each distinct value. :)
for $town in distinct-values(//town)
return <town name="{$town}">{ for $part in //part[town = $town] return <ref to="{$part/@id}"/> }</town>
