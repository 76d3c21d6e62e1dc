<library>
  <books>
    <book id="b1" year="1859" shelf="science"><title>On the Origin of Species</title><pages>502</pages></book>
    <book id="b2" year="1865" shelf="fiction"><title>Alice's Adventures in Wonderland</title><pages>192</pages></book>
    <book id="b3" year="1818" shelf="fiction"><title>Frankenstein</title><pages>280</pages></book>
    <book id="b4" year="1704" shelf="science"><title>Opticks</title><pages>382</pages></book>
  </books>
  <branches>
    <branch id="north"><name>North Street</name></branch>
    <branch id="quay"><name>Harbour Quay</name></branch>
  </branches>
  <loans>
    <loan book="b3" branch="north" days="14"/>
    <loan book="b1" branch="quay" days="30"/>
    <loan book="b3" branch="quay" days="7"/>
    <loan book="b2" branch="north" days="21"/>
  </loans>
</library>
