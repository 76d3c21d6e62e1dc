module namespace m = "urn:odd";
import module namespace even = "urn:even" at "even.xqm";

declare variable $m:first := data(doc("odd.xml")/first);

declare function m:test($n as xs:integer) as xs:boolean {
  if ($n = 0) then false() else even:test($n - 1)
};
