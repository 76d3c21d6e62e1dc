<?top first?><r xmlns:p="urn:p"><!--note--><a id="1" k="10" t="it's &quot;50%&quot; \ `x` _&#10;&#13;&#9;">one<b>2.5</b>two<b>NaN</b></a><a id="2" k="9" t="Z"><b> 7 </b><c/><?pi data?></a><a id="3" k="x" t="é"><p:b p:q="1">-0</p:b><d xmlns="urn:d"><e>𝄞;--</e><f xmlns="">\N
\.
</f></d></a><a id="4" t="a"/></r>
