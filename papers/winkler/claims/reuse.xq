(: One path in four places, which TLC matches once and TAX four times. :)
sum(
  for $album in doc("albums.xml")//album
  where $album//track/@seconds = "200" or empty($album//track/@seconds)
  return string-length(string-join($album//track/@seconds, "")) + count($album//track/@seconds))
