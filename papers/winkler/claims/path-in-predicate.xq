(: NAL evaluates the path of a predicate node by node; a pattern is matched set at a time. :)
count(doc("albums.xml")//album[side/track/@seconds > 380])
