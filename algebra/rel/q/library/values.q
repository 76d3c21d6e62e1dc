/ Casts, sequence types, arithmetic and comparisons.

/ An item type lists its tags. The first is what an untyped value is cast to.
xsInteger:enlist INT
xsDecimal:DEC,INT
xsDouble:enlist DBL
xsNumeric:DBL,DEC,INT
xsBoolean:enlist BOOL
xsString:enlist STR
xsUntypedAtomic:enlist UNTYPED
xsAnyURI:enlist URI
xsAnyAtomicType:UNTYPED,INT,DEC,DBL,BOOL,STR,URI
anyNode:enlist NODE
anyItem:NODE,xsAnyAtomicType

parsed:{[to;x]
  s:trimmed each textOf x; r:count[x]#BAD;
  $[to=INT;patch[r;isIntegerText each s;{first parsedDecimals x};s];
    to=DEC;patch[r;isDecimalText each s;{newDecimals parsedDecimals x};s];
    to=DBL;patch[r;isDoubleText each s;{newDoubles parsedDouble each x};s];
    (booleans[0011b],BAD) `0`false`1`true?`$s]}
/ Between numbers and booleans.
converted:{[to;x]
  if[to=BOOL; :booleans truth x];
  x:patch[x;BOOL=tag x;unbox;x];
  if[to=DBL; :newDoubles doubleOf x];
  d:DBL=tag x;
  r:patch[x;not d;$[to=INT;{truncated partsOf x};{newDecimals partsOf x}];x];
  patch[r;d;$[to=INT;{doubleToInteger doubleOf x};{doubleToDecimal doubleOf x}];x]}
/ BAD where the cast fails.
tryCast:{[to;x]
  t:tag x; todo:(t<>to) and t<NODE;
  if[to in UNTYPED,STR; :patch[x;todo;{[to;x] newTexts[to;textOf x]}[to];x]];
  if[(to=URI) and any todo; refuse "a cast to xs:anyURI"];
  r:patch[?[todo;BAD;x];t in UNTYPED,STR;perDistinct parsed[to];x];
  patch[r;todo and t<=BOOL;perDistinct converted[to];x]}
cast:{[to;x]
  r:tryCast[to;x];
  if[count[r]=i:r?BAD; :r];
  target:describe box[to;0];
  if[tag[x i] in URI,INVALID; fail["XPTY0004";"cannot cast ",describe[x i]," to ",target]];
  fail["FORG0001";"'",first[textOf enlist x i],"' is not a valid ",target]}
literal:{[x;to;s] count[x`none]#cast[to;newStrings enlist s]}

/ A sequence type is (least count; greatest count; item type; node test).
castAs:{[st;x]
  if[(0<st 0) and any x=NONE; fail["XPTY0004";"an empty sequence cannot be cast"]];
  cast[first st 2;x]}
castableAs:{[st;x]
  to:first st 2; special:(to<DBL) and (DBL=tag x) and not isFinite doubleOf x;
  booleans ?[x=NONE;0=st 0;BAD<>tryCast[to;?[special;BAD;x]]]}
hasType:{[st;s]
  t:tag s 1; ok:t in st 2;
  ok:patch[ok;ok and t=NODE;{[test;x] passes[test;unbox x]}[st 3];s 1];
  (s[0]>=st 0) and (s[0]<=st 1) and s[0]=first filtered[s;ok]}
checked:{[code;st;s]
  if[not all hasType[st;s]; fail[code;"a value does not have the required type"]];
  s}
promoted:{[tags;x]
  x:atomized x; t:tag x;
  todo:(t=UNTYPED) or ((t<DBL) and tags~xsDouble) or (t=URI) and tags~xsString;
  patch[x;todo;cast first tags;x]}
coerced:{[st;s] checked["XPTY0004";st;$[NODE in st 2;s;mapItems[promoted st 2;s]]]}

mismatch:{[what;mask;a;b]
  if[any mask; i:mask?1b; fail["XPTY0004";"cannot ",what," ",describe[a i]," and ",describe b i]]}
untypedAs:{[to;mask;x] patch[x;mask and UNTYPED=tag x;cast to;x]}
calculated:{[op;a;b]
  a:untypedAs[DBL;1b;a]; b:untypedAs[DBL;1b;b]; t:tag[a]|tag b;
  mismatch["calculate with";t>DBL;a;b];
  whole:(t<DBL) and (op=`idiv) or (t=INT) and op<>`div;
  exact:{[op;wrap;a;b] wrap exactResult[op;partsOf a;partsOf b]}[op];
  r:patchPairs[a;whole;exact[{bounded first x}];a;b];
  r:patchPairs[r;(t<DBL) and not whole;exact[newDecimals];a;b];
  patchPairs[r;t=DBL;{[op;a;b] doubleResult[op;doubleOf a;doubleOf b]}[op];a;b]}
arithmetic:{[op;a;b] bothPresent[calculated op;a;b]}

/ Longs that are ordered as the values of one family are. Numbers count as doubles where asDouble
/ holds, and NaN is below all others.
NAN:neg UNIT
ordinals:{[asDouble;x]
  t:tag x; d:asDouble and t<=DBL;
  r:patch[x;t in UNTYPED,STR,URI;perDistinct {ranks symbolsOf textOf x};x];
  r:patch[r;d;perDistinct {v:doubleOf x; ?[null v;NAN;ranks ?[v=0;0f;v]]};x];
  if[not any (t=DEC) and not d; :r];
  patch[r;(t<=DEC) and not d;perDistinct {p:partsOf x; ranks[p 1]+count[x]*ranks p 0};x]}
/ The same, where a double promotes the numbers of its group g.
ordinalsWithin:{[g;x] ordinals[g in g where DBL=tag x;x]}
/ Whether some group has values of two families.
mixesFamilies:{[g;x] i:where x<>NONE; f:family x i; any f<>f g[i]?g i}

/ A general comparison casts an untyped value for the type that it meets.
adapted:{[x;other] untypedAs[BOOL;BOOL=tag other;untypedAs[DBL;DBL>=tag other;x]]}
/ -1, 0 or 1; 2 if one is NaN.
signs:{[a;b]
  mismatch["compare";(family[a]<>family b) or NODE<=tag a;a;b];
  d:(DBL=tag a) or DBL=tag b; o:ordinals[d,d;a,b];
  a:count[d]#o; b:count[d]_o;
  ?[(a=NAN) or b=NAN;2;"j"$(a>b)-a<b]}
RELATIONS:`eq`ne`lt`le`gt`ge!(enlist 0;-1 1 2;enlist -1;-1 0;enlist 1;0 1)
valueCompare:{[op;a;b] bothPresent[{[op;a;b] booleans signs[a;b] in RELATIONS op}[op];a;b]}
generalCompare:{[op;a;b] booleans TRUE=valueCompare[op;adapted[a;b];adapted[b;a]]}
nodeNumbers:{if[any NODE<>tag x; fail["XPTY0004";"a node comparison takes single nodes"]]; unbox x}
nodeCompare:{[op;a;b] bothPresent[{[op;a;b] valueCompare[op;nodeNumbers a;nodeNumbers b]}[op];a;b]}
