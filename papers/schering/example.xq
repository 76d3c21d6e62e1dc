(: The plants from the second half of the alphabet, with their sunny beds. :)
for $bed in doc("garden.xml")//bed,
    $plant in (for $any in doc("garden.xml")//plant where $any/text() >= "M" return $any)
where $plant/.. is $bed and $bed/light/text() = "sun"
return <grows in="{$bed/@name}">{$plant/text()}</grows>
