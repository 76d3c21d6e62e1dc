module namespace m = "urn:even";
import module namespace odd = "urn:odd" at "odd.xqm";

declare function m:test($n as xs:integer) as xs:boolean {
  if ($n = 0) then true() else odd:test($n - 1)
};
