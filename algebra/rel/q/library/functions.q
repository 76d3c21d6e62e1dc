/ The built-in functions. A definition named fn, the function's name and its number of arguments is
/ all that it takes to add one. Arguments have their declared types: a sequence for each row where
/ the type allows many items, else a cell. The same holds for the result.

fnTrue0:{count[x`none]#TRUE}
fnFalse0:{count[x`none]#booleans 0b}
fnError0:{[x] fail["FOER0000";"error() was called"]}
fnBoolean1:{booleans truthOfAll x}
fnNot1:{booleans not truthOfAll x}
fnData1:mapItems[atomized]

fnCount1:{x 0}
fnExists1:{booleans 0<x 0}
fnEmpty1:{booleans 0=x 0}
counted:{[code;ok;s] if[not all ok; fail[code;"a sequence has the wrong number of items"]]; s}
fnZeroOrOne1:{firstItems counted["FORG0003";2>x 0;x]}
fnOneOrMore1:{counted["FORG0004";0<x 0;x]}
fnExactlyOne1:{firstItems counted["FORG0005";1=x 0;x]}
fnOpNodes1:{checked["XPTY0019";(0;0W;anyNode;NOTEST);x]}
fnOpItemAt2:{[s;k] patch[count[k]#NONE;(k>0) and k<=s 0;s 1;starts[s 0]+k-1]}
fnHead1:firstItems
fnTail1:{filtered[x;1<positionsOf x]}
fnOpLastItem1:{fnOpItemAt2[x;x 0]}
fnOpPredicate2:{[s;k]
  x:firstItems s;
  patchPairs[fnBoolean1 s;DBL>=tag x;valueCompare[`eq];x;k]}
fnOpTo2:{[low;high] n:?[(low=NONE) or high=NONE;0;0|1+high-low]; (n;ranges[low;n])}
fnRemove2:{[s;k] filtered[s;positionsOf[s]<>k rowsOf s]}
fnInsertBefore3:{[s;k;new]
  early:positionsOf[s]<k rowsOf s;
  concatenated (filtered[s;early];new;filtered[s;not early])}
/ Rounded positions: the first one in a window, and the first one after it. NaN leaves it empty.
window:{[start;size]
  low:roundedHalfUp doubleOf start;
  high:$[count size;low+roundedHalfUp doubleOf size;count[low]#0w];
  {"j"$0f|1e15&?[x;0f;y]}[null[low] or null high] each (low;high)}
windowed:{[s;w] p:positionsOf s; filtered[s;(p>=w[0] rowsOf s) and p<w[1] rowsOf s]}
fnSubsequence2:{[s;start] windowed[s;window[start;()]]}
fnSubsequence3:{[s;start;size] windowed[s;window[start;size]]}
fnIndexOf2:{[s;x]
  x:x rowsOf s;
  same:patchPairs[count[x]#0b;family[x]=family s 1;{0=signs[x;y]};s 1;x];
  filtered[(s 0;positionsOf s);same]}
fnOpSwitchMatch2:{[a;b]
  same:{(0=signs[x;y]) or (2=signs[x;x]) and 2=signs[y;y]};
  booleans patchPairs[a=b;(a<>NONE) and family[a]=family b;same;a;b]}

/ Adds from left to right, as the rounding of doubles depends on the order.
added:{[x]
  t:tag x; k:t?DBL; total:0#0;
  if[k>0;
    p:partsOf k#x; tooLong 9e18<sum abs "f"$p 0;
    p:{carried[x[0]+y 0;x[1]+y 1]}/[(0;0);flip[p] where 0<p 1]+(sum p[0] where 0=p 1;0);
    total:$[DEC in k#t;newDecimals enlist each p;bounded 1#p]];
  $[k=count x;first total;first newDoubles enlist {x+y}/[doubleOf total,k _ x]]}
fnSum2:{[s;zero]
  x:untypedAs[DBL;1b;s 1];
  if[any DBL<tag x; fail["FORG0006";"only numbers can be added up"]];
  r:?[0=s 0;zero;firstItems (s 0;x)];
  patch[r;1<s 0;{added each x};pieces[s 0;x]]}
fnSum1:{fnSum2[x;zeros x 0]}
fnAvg1:{arithmetic[`div;fnSum2[x;count[x 0]#NONE];x 0]}
extreme:{[sign;s]
  if[0=count s 1; :firstItems s];
  g:rowsOf s; x:untypedAs[DBL;1b;s 1];
  if[mixesFamilies[g;x]; fail["FORG0006";"values of these types have no order"]];
  x:patch[x;(DBL>tag x) and g in g where DBL=tag x;cast DBL;x];
  x:patch[x;(URI=tag x) and g in g where STR=tag x;cast STR;x];
  o:ordinalsWithin[g;x];
  firstItems (s 0;x sortedRows[count x;(g;o<>NAN;sign*o)])}
fnMin1:extreme[1]
fnMax1:extreme[-1]

/ Applies f to doubles, and g to the parts of decimals and integers.
numeric:{[f;g;x]
  t:tag x;
  r:patch[x;t=DBL;{[f;x] newDoubles f doubleOf x}[f];x];
  r:patch[r;t=DEC;{[g;x] newDecimals g partsOf x}[g];x];
  patch[r;t=INT;{[g;x] first g partsOf x}[g];x]}
fnOpNegate1:numeric[{-1f*x};signed[-1]]
fnOpPlus1:{x}
fnAbs1:numeric[{withSignOf[x;x]};magnitude]
fnFloor1:numeric[roundedDown;{(x 0;zeros x 0)}]
fnCeiling1:numeric[roundedUp;{(x[0]+0<x 1;zeros x 0)}]
fnRound1:numeric[roundedHalfUp;{(x[0]+ONE<=2*x 1;zeros x 0)}]
fnNumber1:{r:tryCast[DBL;x]; ?[r in NONE,BAD;first newDoubles enlist 0n;r]}

fnString1:{newStrings textOf atomized x}
fnConcat:{[cells] newStrings {x,'y}/[textOf each cells]}
fnStringJoin1:{newStrings separated[x;count[x 0]#enlist ""]}
fnStringJoin2:{[s;separator] newStrings separated[s;textOf separator]}
fnStringLength1:{{0|last 0,characterNumbers x} each textOf x}
textTest:{[f;a;b] booleans f'[textOf a;textOf b]}
fnContains2:textTest[contains]
fnStartsWith2:textTest[{y~(count[x]&count y)#x}]
fnEndsWith2:textTest[{y~(0|count[x]-count y)_x}]
aroundFirst:{[f;a;b]
  around:{[f;s;part] i:occurrences[s;part]; $[count i;f[s;first i;count part];""]}[f];
  newStrings around'[textOf a;textOf b]}
fnSubstringBefore2:aroundFirst[{[s;i;n] i#s}]
fnSubstringAfter2:aroundFirst[{[s;i;n] (i+n)_s}]
substring:{[s;low;high] p:characterNumbers s; s where (p>=low) and p<high}
substrings:{[x;w] newStrings substring'[textOf x;w 0;w 1]}
fnSubstring2:{[x;start] substrings[x;window[start;()]]}
fnSubstring3:{[x;start;size] substrings[x;window[start;size]]}
collapsed:{s:trimmed x; b:isSpace s; ?[b;" ";s] where not b and -1_0b,b}
fnNormalizeSpace1:{newStrings {$[all isSpace x;"";collapsed x]} each textOf x}
asciiOf:{[name;x] s:textOf x; if[any 127<bytes "",raze s; refuse name," beyond ASCII"]; s}
fnUpperCase1:{newStrings upper each asciiOf["upper-case()";x]}
fnLowerCase1:{newStrings lower each asciiOf["lower-case()";x]}
characters:{$[count x;pieces[1_tally[1+last p;p:characterNumbers x];x];()]}
translated:{[s;old;new]
  if[0=count[s]&count old; :s];
  c:characters s; old:characters old; i:symbolsOf[old]?symbolsOf c;
  "",raze patch[c;i<count old;characters[new],count[old]#enlist "";i]}
fnTranslate3:{[x;old;new] newStrings translated'[textOf x;textOf old;textOf new]}

nameOf:{patch[zeros x;x<>NONE;{nodes[`name] unbox x};x]}
fnName1:{newStrings perDistinct[lexicalName';nameOf x]}
fnLocalName1:{newStrings nameLocals nameOf x}
fnNamespaceUri1:{newTexts[URI;nameUris nameOf x]}
fnRoot1:present[{box[NODE;rootsOf unbox x]}]

/ The scalar operators on nodes.
documentRoot:{[x]
  if[not all tag[x] in NODE,EMPTY; fail["XPTY0020";"the context item of / is not a node"]];
  r:fnRoot1 x;
  if[any (r<>NONE) and DOCUMENT<>kindsOf r;
    fail["XPDY0050";"the root of the tree is not a document"]];
  r}
inDocumentOrder:{[s]
  isNode:NODE=tag s 1; n:first filtered[s;isNode]; g:rowsOf s;
  if[any (n>0) and n<s 0; fail["XPTY0018";"a path gives both nodes and atomic values"]];
  if[not any isNode; :s];
  x:s[1] sortedRows[count g;(g;s[1]*isNode)];
  filtered[(s 0;x);differ[g] or differ[x] or not isNode]}
combined:{[op;a;b]
  both:checked["XPTY0004";(0;0W;anyNode;NOTEST);concatenated (a;b)];
  if[op=`union; :inDocumentOrder both];
  k:{unbox[x 1]+count[nodes`size]*rowsOf x} each (a;b);
  inDocumentOrder filtered[a;(op=`intersect)=k[0] in k 1]}
