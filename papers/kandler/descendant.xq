(: Rare names far below the root. :)
count(//pilot) + count(//tug) + count(/sea/fleet//pilot)
