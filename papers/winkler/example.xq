(: The long albums of each band, by title: a join of two documents, a count and a sort. :)
for $band in doc("bands.xml")//band
for $album in doc("albums.xml")//album
let $story := $band/story
where count($album//track) >= 3
  and $band/released/title/text() = $album/title/text()
order by $album/title
return
  <album title="{$album/title/text()}">
    <band name="{$band/name/text()}">{$story}</band>
  </album>
