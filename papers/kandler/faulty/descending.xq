for $ship in /fleet/ship
stable order by string($ship/@id) descending
return $ship
