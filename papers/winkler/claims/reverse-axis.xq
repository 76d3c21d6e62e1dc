(: A pattern has only downward edges. :)
count(doc("albums.xml")//track[@seconds > 380]/ancestor::album)
