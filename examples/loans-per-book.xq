(: How often was each book lent? As written, the loans are scanned once for each book. :)
for $book in /library/books/book
let $loans := for $loan in /library/loans/loan
              where $loan/@book = $book/@id
              return $loan
where $book/@year > 1800
return <book title="{$book/title}" loans="{count($loans)}"/>
