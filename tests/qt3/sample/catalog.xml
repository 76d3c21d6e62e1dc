<catalog xmlns="http://www.w3.org/2010/09/qt-fots-catalog">
  <environment name="shelf">
    <source role="." file="shelf.xml" uri="urn:shelf"/>
    <source role="$shelf" file="shelf.xml" uri="urn:shelf"/>
    <param name="n" select="1 + 1"/>
    <namespace prefix="p" uri="urn:p"/>
  </environment>
  <test-set name="verdicts" file="verdicts.xml"/>
</catalog>
