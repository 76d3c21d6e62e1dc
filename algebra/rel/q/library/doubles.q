/ IEEE doubles. q compares them with a tolerance and sorts NaN first, so this compares differences
/ with zero, which is exact.

doubleOf:{[x]
  t:tag x; r:patch[count[x]#0n;t=INT;{"f"$x};x];
  r:patch[r;t=DBL;{doubles unbox x};x];
  patch[r;t=DEC;perDistinct {parsedDouble each decimalTexts x};x]}
isFinite:{not null x-x}
isNegative:{(not null x) and (x<0) or 0>1%x}
withSignOf:{[v;x] v*?[isNegative x;-1f;1f]}
hasFraction:{isFinite[x] and 0>abs[x]-4503599627370496f}
roundedDown:{patch[x;hasFraction[x] and x<>0;{f:"f"$floor x; f-0>x-f};x]}
roundedUp:{-1f*roundedDown -1f*x}
roundedHalfUp:{patch[x;hasFraction x;{f:roundedDown x; withSignOf[abs f+0<=(x-f)-0.5;x]};x]}
doubleToInteger:{[v]
  if[not all isFinite v; fail["FOCA0002";"NaN and infinity are neither integers nor decimals"]];
  tooLong 1e17<abs v;
  bounded "j"$withSignOf[roundedDown abs v;v]}
doubleToDecimal:{[v]
  w:doubleToInteger abs v; f:262144*abs[v]-w;
  if[any 0<>f-roundedDown f; refuse "a double as a decimal of more than 18 places"];
  newDecimals signed[1-2*v<0;(w;3814697265625*"j"$f)]}

/ The remainder of two magnitudes. Each subtraction is exact.
remainder:{[a;b]
  if[(not isFinite a) or null[b] or b=0; :0n];
  if[not isFinite b; :a];
  t:b;
  while[0<=a-2*t; t*:2];
  while[0<=t-b; if[0<=a-t; a-:t]; t%:2];
  a}
doubleResult:{[op;a;b]
  if[op=`idiv;
    if[any b=0; fail["FOAR0001";"division by zero"]];
    if[not all isFinite a%b; fail["FOAR0002";"the result of idiv is not a finite number"]];
    :doubleToInteger a%b];
  newDoubles $[op=`add;a+b;op=`subtract;a-b;op=`multiply;a*b;op=`div;a%b;
    withSignOf[remainder'[abs a;abs b];a]]}

/ Reading and writing doubles rests on q's own reading, so that is tried on hard cases first.
HARDCASES:("1.15";"8.41e21";"9007199254740993.000001")
READSEXACTLY:all 0=("F"$HARDCASES)-(115%100;841*1e19;2f+9007199254740992f)
readDoubles:{
  if[not READSEXACTLY; refuse "doubles as text, since this q rounds them wrongly"];
  "F"$x}
SPECIALS:("INF";"-INF";"NaN")
isDoubleText:{[s]
  i:min s?"eE";
  $[any SPECIALS~\:s;1b;i=count s;isDecimalText s;isDecimalText[i#s] and isIntegerText (i+1)_s]}
parsedDouble:{[s]
  i:(SPECIALS~\:s)?1b;
  $[i<3;0w -0w 0n i;textSign[s]*readDoubles "0",lower unsigned s]}

/ q's text for positive finite doubles, with the fewest digits that read back.
shortestTexts:{[v]
  r:count[v]#enlist ""; todo:til count v; digits:0;
  while[count todo;
    digits+:1; system "P ",string digits;
    s:string v todo; done:(digits=17) or 0=v[todo]-readDoubles s;
    if[any done; r:@[r;todo where done;:;s where done]];
    todo:todo where not done];
  r}
canonicalDouble:{[s]
  i:s?"e"; e:(i+1)_s; written:(i#s) except "."; d:withoutLeadingZeros written;
  point:((i#s)?".")+(count[d]-count written)+textSign[e]*"J"$"0",unsigned e;
  d:withoutTrailingZeros d;
  $[(point< -5) or point>6;(1#d),".",$[1<count d;1_d;"0"],"E",string point-1;
    point<1;"0.",(neg[point]#"0"),d;
    point<count d;(point#d),".",point _ d;
    d,(point-count d)#"0"]}
doubleTexts:{[x]
  v:doubleOf x; r:("INF";"NaN";enlist "0") null[v]+2*v=0;
  r:patch[r;isFinite[v] and v<>0;{canonicalDouble each shortestTexts abs x};v];
  patch[r;isNegative v;{"-",/:x};r]}
