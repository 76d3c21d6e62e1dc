<?xqopt-guide format="1"?>
<node guide="0" count="1" min="1" max="1" kind="6" name="shop.xml">
  <node guide="1" count="1" min="1" max="1" kind="1" name="shop">
    <node guide="2" count="2" min="2" max="2" kind="1" name="item">
      <node guide="3" count="2" min="1" max="1" kind="2" name="id"/>
      <node guide="4" count="1" min="0" max="1" kind="2" name="Q{urn:x}tag"/>
      <node guide="5" count="2" min="1" max="1" kind="1" name="name">
        <node guide="6" count="2" min="1" max="1" kind="3"/>
      </node>
      <node guide="7" count="1" min="0" max="1" kind="4"/>
    </node>
    <node guide="8" count="3" min="3" max="3" kind="1" name="sale">
      <node guide="9" count="3" min="1" max="1" kind="2" name="item"/>
    </node>
  </node>
</node>
