<?style a"b?><r><!-- c`d --><a k="1" v="2.50" t="a*c"><b>1</b><b>0.5</b>x<a k="2" v="NaN" t=""><c/></a></a><a k="3" v="-1e2" t=" &quot;q&quot; "><b> 7 </b></a><s>"","
`t \n ?[a] &#13;&amp;&lt;é€𝄞&#x85;&#x2028;</s><s t="&#10;&#9;,">"</s><n:e xmlns:n="urn:n" n:x="1" xml:lang="fi"><f xmlns="urn:f"><g xmlns=""/><h/></f></n:e></r>
