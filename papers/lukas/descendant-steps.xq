(: Shaped like test 14: descendant steps in a loop. :)
for $depot in /stock/depot, $part in $depot//part
let $uses := count($part//use)
order by $uses
return <ref to="{$part/@id}" uses="{$uses}"/>
