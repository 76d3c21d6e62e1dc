<shop xmlns:x="urn:x"><item id="1" x:tag="é"><name>Tea, "green"</name><!--dry--></item><item id="2"><name>Jam</name></item><sale item="2"/><sale item="1"/><sale item="2"/></shop>
