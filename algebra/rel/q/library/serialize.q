/ The result as XML, and the end of the script.

INTEXT:"<>&\r\177\302\342"
INATTRIBUTE:INTEXT,"\"\n\t"
ENTITIES:("&lt;";"&gt;";"&amp;";"&quot;")
reference:{[code] "&#x",withoutLeadingZeros["0123456789ABCDEF" (code div 4096 256 16 1) mod 16],";"}
/ Besides markup, it escapes the control characters U+7F to U+9F and the line separator U+2028.
escapedText:{[special;s]
  i:where s in special; b:bytes s,"  "; lead:b i;
  size:?[lead=194;2*160>b i+1;?[lead=226;3*(128=b i+1) and 168=b i+2;1]];
  code:?[lead=194;b i+1;?[lead=226;8232;lead]] where size>0;
  if[0=count code; :s];
  i:i where size>0; resume:0,i+size where size>0;
  kept:{[s;low;high] s low+til high-low}[s]'[resume;i,count s];
  raze kept,'({k:60 62 38 34?x; $[k<4;ENTITIES k;reference x]} each code),enlist ""}
escaped:{[special;s]
  $[any ("",raze s) in special;patch[s;{any y in x}[special] each s;escapedText[special]';s];s]}

declarations:{[k]
  own:scopes[k div count scopes] except scopes k mod count scopes;
  "",raze " ",/:string own}
/ What a node writes before its content. That of an element ends before its attributes.
openings:{[pre;isTop]
  kind:nodes[`kind] pre; name:perDistinct[lexicalName';nodes[`name] pre]; val:texts nodes[`val] pre;
  outer:?[isTop;0;nodes[`scope] nodes[`parent] pre];
  declared:perDistinct[declarations';outer+count[scopes]*nodes[`scope] pre];
  r:patch[count[pre]#enlist "";kind=TEXT;escaped INTEXT;val];
  r:patchPairs[r;kind=ELEMENT;{"<",/:x,'y};name;declared];
  r:patchPairs[r;kind=ATTRIBUTE;{{" ",x,"=\"",y,"\""}'[x;escaped[INATTRIBUTE;y]]};name;val];
  r:patch[r;kind=COMMENT;{"<!--",x,"-->"}';val];
  patchPairs[r;kind=INSTRUCTION;{"<?",x,$[count y;" ";""],y,"?>"}';name;val]}
/ The pieces of text for some trees: the tree that each belongs to, and the pieces in order.
markup:{[top]
  n:1+nodes[`size] top; pre:ranges[top;n]; tree:where n; kind:nodes[`kind] pre;
  e:where ELEMENT=kind; others:where ATTRIBUTE<>kind;
  lastAttribute:-1+(1_others,count pre) where ELEMENT=kind others;
  end:e+nodes[`size] pre e; full:reverse where end>lastAttribute;
  closing:$[count full;perDistinct[{"</",lexicalName[x],">"}';nodes[`name] pre e full];()];
  at:til[count pre],lastAttribute,end full; i:grade at;
  (tree at i;(openings[pre;pre=top tree],("/>";enlist ">")["j"$end>lastAttribute],closing) i)}
serialized:{[x]
  kind:kindsOf x; a:where kind=0; n:where kind>0;
  if[ATTRIBUTE in kind; fail["SENR0001";"the result holds an attribute outside any element"]];
  s:$[count a;escaped[INTEXT;textOf x a];()];
  s:patch[s;0=(1,kind) a;{" ",/:x};s];
  m:$[count n;markup unbox x n;(0#0;())];
  "",raze (s,m 1) grade a,n m 0}

/ Prints the result, or the error as "tN: error CODE: message", and gives the exit status.
finish:{[n;t;item;order]
  result:on[n;t;`text;{[item;order;t]
    x:sortedBy[t;order,item] item;
    `none`text!(t`none;serialized x where x<>NONE)}[item;order]];
  if[not failed result; if[count result`text; 1 result`text]; :0];
  words:" " vs 1_result; code:words 1; message:" " sv 2_words;
  known:(8=count code) and isDigits 4_code;
  -2 "t",words[0],": error",$[known;" ",code,": ",message;code~"REFUSED";": ",message;
    ": q signals '"," " sv 1_words];
  $[code~"XPDY0130";3;2]}
