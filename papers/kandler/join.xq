(: Each port, with the number of ships that are bound for it. :)
for $port in /sea/ports/port
return <bound to="{$port/@id}">{count(/sea/fleet/ship[@to = $port/@id])}</bound>
