(: A join with a condition on one side. :)
for $book in //book, $loan in //loan
where $loan/@book = $book/@id and $loan/@days > 20
return string($book/title)
