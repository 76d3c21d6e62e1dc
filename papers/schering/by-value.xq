(: The example with the parent compared by value, as the text has it. :)
for $bed in doc("garden.xml")//bed,
    $plant in (for $any in doc("garden.xml")//plant where $any/text() >= "M" return $any)
where $plant/.. = $bed and $bed/light/text() = "sun"
return <grows in="{$bed/@name}">{$plant/text()}</grows>
