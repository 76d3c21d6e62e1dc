for $item in /shop/item
let $sales := for $sale in /shop/sale where $sale/@item = $item/@id return $sale
where exists($item/name)
return <sold name="{$item/name}">{count($sales)}</sold>
