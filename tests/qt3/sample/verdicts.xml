<!-- Each kind of assertion, once met and once not. known-failures.txt lists what must fail. -->
<test-set xmlns="http://www.w3.org/2010/09/qt-fots-catalog" name="verdicts">
  <test-case name="true-met">
    <test>1 = 1</test>
    <result><assert-true/></result>
  </test-case>
  <test-case name="true-unmet">
    <test>'true'</test>
    <result><assert-true/></result>
  </test-case>
  <test-case name="false-met">
    <test>1 = 2</test>
    <result><assert-false/></result>
  </test-case>
  <test-case name="false-unmet">
    <test>()</test>
    <result><assert-false/></result>
  </test-case>
  <test-case name="empty-met">
    <test>()</test>
    <result><assert-empty/></result>
  </test-case>
  <test-case name="empty-unmet">
    <test>''</test>
    <result><assert-empty/></result>
  </test-case>
  <test-case name="count-met">
    <test>1, 1</test>
    <result><assert-count>2</assert-count></result>
  </test-case>
  <test-case name="count-unmet">
    <test>1</test>
    <result><assert-count>2</assert-count></result>
  </test-case>
  <test-case name="eq-met">
    <test>1.0</test>
    <result><assert-eq>1</assert-eq></result>
  </test-case>
  <test-case name="eq-unmet">
    <test>'1'</test>
    <result><assert-eq>1</assert-eq></result>
  </test-case>
  <test-case name="deep-eq-met">
    <test>1, 2</test>
    <result><assert-deep-eq>1, 2</assert-deep-eq></result>
  </test-case>
  <test-case name="deep-eq-unmet">
    <test>2, 1</test>
    <result><assert-deep-eq>1, 2</assert-deep-eq></result>
  </test-case>
  <test-case name="permutation-met">
    <test>2, 1, 1</test>
    <result><assert-permutation>1, 1, 2</assert-permutation></result>
  </test-case>
  <test-case name="permutation-unmet">
    <test>2, 2, 1</test>
    <result><assert-permutation>1, 1, 2</assert-permutation></result>
  </test-case>
  <test-case name="type-met">
    <test>1</test>
    <result><assert-type>xs:integer</assert-type></result>
  </test-case>
  <test-case name="type-unmet">
    <test>1.0</test>
    <result><assert-type>xs:integer</assert-type></result>
  </test-case>
  <test-case name="string-met">
    <test>1, 2</test>
    <result><assert-string-value>1 2</assert-string-value></result>
  </test-case>
  <test-case name="string-unmet">
    <test>12</test>
    <result><assert-string-value>1 2</assert-string-value></result>
  </test-case>
  <test-case name="assert-met">
    <test>3</test>
    <result><assert>$result gt 2</assert></result>
  </test-case>
  <test-case name="assert-unmet">
    <test>'a'</test>
    <result><assert>$result gt 2</assert></result>
  </test-case>
  <test-case name="xml-met">
    <test>&lt;a y='2' x='1'/&gt;</test>
    <result><assert-xml><![CDATA[<a x="1" y="2"></a>]]></assert-xml></result>
  </test-case>
  <test-case name="xml-unmet">
    <test>&lt;a x='1' y='2'&gt;&lt;!--c--&gt;&lt;/a&gt;</test>
    <result><assert-xml><![CDATA[<a x="1" y="2"></a>]]></assert-xml></result>
  </test-case>
  <test-case name="matches-met">
    <test>&lt;b/&gt;</test>
    <result><serialization-matches flags="i">B/</serialization-matches></result>
  </test-case>
  <test-case name="matches-unmet">
    <test>&lt;c/&gt;</test>
    <result><serialization-matches flags="i">B/</serialization-matches></result>
  </test-case>
  <test-case name="serialization-met">
    <test>attribute a {1}</test>
    <result><assert-serialization-error code="SENR0001"/></result>
  </test-case>
  <test-case name="serialization-unmet">
    <test>1</test>
    <result><assert-serialization-error code="SENR0001"/></result>
  </test-case>
  <test-case name="error-met">
    <test>1 div 0</test>
    <result><error code="FOAR0001"/></result>
  </test-case>
  <test-case name="error-unmet">
    <test>1 + 'a'</test>
    <result><error code="FOAR0001"/></result>
  </test-case>
  <test-case name="any-error-met">
    <test>$x</test>
    <result><error code="*"/></result>
  </test-case>
  <test-case name="any-error-unmet">
    <test>1</test>
    <result><error code="*"/></result>
  </test-case>
  <test-case name="any-of-met">
    <test>()</test>
    <result><any-of><assert-true/><assert-empty/></any-of></result>
  </test-case>
  <test-case name="any-of-unmet">
    <test>1</test>
    <result><any-of><assert-true/><assert-empty/></any-of></result>
  </test-case>
  <test-case name="all-of-met">
    <test>true()</test>
    <result><all-of><assert-count>1</assert-count><assert-true/></all-of></result>
  </test-case>
  <test-case name="all-of-unmet">
    <test>false()</test>
    <result><all-of><assert-count>1</assert-count><assert-true/></all-of></result>
  </test-case>
  <test-case name="not-met">
    <test>1</test>
    <result><not><assert-empty/></not></result>
  </test-case>
  <test-case name="not-unmet">
    <test>error()</test>
    <result><not><assert-empty/></not></result>
  </test-case>
  <test-case name="environment">
    <environment ref="shelf"/>
    <test>$shelf is . and doc('urn:shelf') is . and count(//p:book) + 1 = $n</test>
    <result><assert-true/></result>
  </test-case>
  <test-case name="no-environment">
    <environment ref="missing"/>
    <test>true()</test>
    <result><assert-true/></result>
  </test-case>
  <test-case name="unknown-assertion">
    <test>true()</test>
    <result><assert-nothing/></result>
  </test-case>
  <test-case name="endless">
    <test>some $a in 1 to 1000000, $b in 1 to 1000000 satisfies $a + $b = 0</test>
    <result><assert-false/></result>
  </test-case>
  <test-case name="after-endless">
    <test>true()</test>
    <result><assert-true/></result>
  </test-case>
</test-set>
