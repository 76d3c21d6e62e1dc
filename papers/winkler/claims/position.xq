(: A pattern knows no positions. :)
count(doc("albums.xml")//side/track[position() mod 2 = 0])
