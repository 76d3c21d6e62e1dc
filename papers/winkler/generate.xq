(: One of the two documents, with $size bands and four albums for each. :)
declare variable $document as xs:string external;
declare variable $size as xs:integer external;

declare function local:title($n) { <title>Album {$n * 7919 mod (4 * $size + 1)}/{$n}</title> };

if ($document = "bands") then
  <bands>{
    for $b in 1 to $size
    return <band>
      <name>Band {$b}</name>
      {if ($b mod 3 = 0) then () else <story>Founded in {1950 + $b mod 70}.</story>}
      <released>{for $n in 4 * $b - 3 to 4 * $b return local:title($n)}</released>
    </band>
  }</bands>
else
  <albums>{
    for $n in 1 to 4 * $size
    return <album>
      {local:title($n)}
      <side>{for $t in 1 to $n mod 12 return <track seconds="{90 + $n * $t mod 300}"/>}</side>
    </album>
  }</albums>
