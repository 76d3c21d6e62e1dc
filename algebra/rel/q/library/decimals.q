/ Exact arithmetic. A decimal is a pair: its floor, and the rest in units of 1e-18.

POWERS:{10*x}\[18;1]
ONE:POWERS 18
tooLong:{[mask] if[any mask; refuse "a number beyond 17 digits before the point or 18 in all"]}
bounded:{tooLong POWERS[17]<=abs x; x}
/ div for x>=0 and y>0, made exact where the interpreter divides in floating point.
quotient:{k:x div y; k+:(x-k*y) div y; r:x-k*y; k+(r>=y)-r<0}

carried:{[w;f] c:"j"$(f>=ONE)-f<0; (w+c;f-c*ONE)}
signed:{[sign;p] carried[sign*p 0;sign*p 1]}
signOf:{[p] 1-2*0>p 0}
magnitude:{[p] signed[signOf p;p]}
partsOf:{[x] d:DEC=tag x; k:unbox x; (?[d;wholes k*d;k];fractions k*d)}
newDecimals:{[p]
  n:count wholes; wholes::wholes,bounded p 0; fractions::fractions,p 1;
  box[DEC;n+til count p 0]}
truncated:{[p] p[0]+(0>p 0) and 0<p 1}

/ The decimal places of magnitudes, and their digits as one long with a given number of places.
placesOf:{[p] "j"$sum {[f;unit] "j"$f<>unit*quotient[f;unit]}[p 1] each 1_POWERS}
unscaled:{[p;places]
  tooLong 9e17<(p[0]+p[1]%1e18)*POWERS places;
  (p[0]*POWERS places)+quotient[p 1;POWERS 18-places]}
scaled:{[u;places] w:quotient[u;POWERS places]; (w;(u-w*POWERS places)*POWERS 18-places)}

decimalProduct:{[a;b]
  sa:placesOf a; sb:placesOf b; ua:unscaled[a;sa]; ub:unscaled[b;sb];
  tooLong (18<sa+sb) or 9e18<ua*"f"$ub;
  scaled[ua*ub;sa+sb]}
/ Long division to 18 places, rounded half to even. Core keeps more of them if `longer` holds.
decimalQuotient:{[ua;ub;longer]
  w:quotient[ua;ub]; r:ua-w*ub; f:zeros w; digit:f;
  do[18; digit:quotient[10*r;ub]; r:(10*r)-digit*ub; f:digit+10*f];
  if[any longer and r>0; refuse "a quotient of more than 18 decimal places"];
  carried[w;f+(ub<2*r) or (ub=2*r) and 1=digit mod 2]}
/ The parts of a op b.
exactResult:{[op;a;b]
  if[op in `add`subtract; b:signed[$[op=`add;1;-1];b]; :carried[a[0]+b 0;a[1]+b 1]];
  sign:signOf[a]*$[op=`mod;1;signOf b]; a:magnitude a; b:magnitude b;
  if[op=`multiply; :signed[sign;decimalProduct[a;b]]];
  sa:placesOf a; sb:placesOf b; ua:unscaled[a;sa|sb]; ub:unscaled[b;sa|sb];
  if[any ub=0; fail["FOAR0001";"division by zero"]];
  if[op=`div; :signed[sign;decimalQuotient[ua;ub;sa>sb]]];
  k:quotient[ua;ub];
  signed[sign;$[op=`idiv;(k;zeros k);scaled[ua-k*ub;sa|sb]]]}

withoutTrailingZeros:{i:where x<>"0"; $[count i;(1+last i)#x;""]}
withoutLeadingZeros:{i:where x<>"0"; $[count i;first[i]_x;""]}
decimalText:{[sign;w;f]
  $[sign<0;"-";""],string[w],$[f=0;"";".",withoutTrailingZeros 1_string ONE+f]}
decimalTexts:{[x] p:partsOf x; m:magnitude p; decimalText'[signOf p;m 0;m 1]}

isDigits:{(0<count x) and all x in "0123456789"}
unsigned:{$[0=count x;x;first[x] in "+-";1_x;x]}
textSign:{$["-"~first x;-1;1]}
isIntegerText:{isDigits unsigned x}
isDecimalText:{u:unsigned x; i:u?"."; isDigits (i#u),(i+1)_u}
parsedDecimal:{[s]
  u:unsigned s; i:u?"."; w:withoutLeadingZeros i#u; f:withoutTrailingZeros (i+1)_u;
  tooLong (17<count w) or 18<count f;
  signed[textSign s;("J"$"0",w;"J"$18#f,18#"0")]}
parsedDecimals:{[s] flip parsedDecimal each s}
