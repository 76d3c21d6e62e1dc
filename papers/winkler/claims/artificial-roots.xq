(: TAX joins under a new root and then groups; TLC nests in the join. :)
sum(
  for $band in doc("bands.xml")//band
  let $albums := doc("albums.xml")//album[title = $band/released/title]
  return count($albums))
