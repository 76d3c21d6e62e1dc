/ An item is one long: tag*UNIT plus a payload. An integer is itself, a node's payload is its row in
/ the node table, and other payloads point into the pools below. So every column is a plain vector,
/ keys are equal if their longs are, and integers and nodes sort as longs.

UNIT:400000000000000000
INT:0; DEC:1; DBL:2; BOOL:3; UNTYPED:4; STR:5; URI:6; NODE:7; EMPTY:8; INVALID:9
tag:{(x+200000000000000000) div UNIT}
box:{[t;payload] payload+t*UNIT}
unbox:{x-UNIT*tag x}
NONE:box[EMPTY;0]
/ Stands for several items where one is wanted, and for a cast that failed.
BAD:box[INVALID;0]
TRUE:box[BOOL;1]
/ Values can be compared within a family.
NUMERIC:0; TEXTUAL:2
family:{0 0 0 1 2 2 2 3 4 5 tag x}
describe:{("xs:integer";"xs:decimal";"xs:double";"xs:boolean";"xs:untypedAtomic";"xs:string";
  "xs:anyURI";"a node";"an empty sequence";"several items") tag x}

texts:enlist ""
doubles:enlist 0f
wholes:enlist 0
fractions:enlist 0
pooled:{[s] n:count texts; texts::texts,s; n+til count s}
newTexts:{[t;s] box[t;pooled s]}
newStrings:newTexts[STR]
newDoubles:{[v] n:count doubles; doubles::doubles,v; box[DBL;n+til count v]}
booleans:{box[BOOL;"j"$x]}

/ A cell for each row, as a sequence for each row and back.
seq:{m:x<>NONE; ("j"$m;x where m)}
firstItems:{[s] patch[count[s 0]#NONE;0<s 0;s 1;starts s 0]}
lone:{[s] ?[1<s 0;BAD;firstItems s]}
one:{[s] if[any 1<s 0; fail["XPTY0004";"several items stand where one is allowed"]]; firstItems s}
/ Applies f to the cells that are not empty.
present:{[f;x] patch[x;x<>NONE;f;x]}
bothPresent:{[f;a;b] patchPairs[count[a]#NONE;(a<>NONE) and b<>NONE;f;a;b]}

atomized:{patch[x;NODE=tag x;perDistinct typedValues;x]}
/ The text of atomic values; "" for an empty cell.
textOf:{[x]
  t:tag x; r:count[x]#enlist "";
  r:patch[r;t in UNTYPED,STR,URI;{texts unbox x};x];
  r:patch[r;t=INT;string;x];
  r:patch[r;t=BOOL;{("false";"true") unbox x};x];
  r:patch[r;t=DEC;perDistinct decimalTexts;x];
  patch[r;t=DBL;perDistinct doubleTexts;x]}

/ The effective boolean value of cells, and of sequences.
truth:{[x]
  t:tag x; r:(x=TRUE) or (t=NODE) or (t=INT) and x<>0;
  r:patch[r;t in UNTYPED,STR,URI;{0<lengths textOf x};x];
  patch[r;t in DEC,DBL;{v:doubleOf x; not null[v] or v=0};x]}
truthOfAll:{[s]
  x:firstItems s;
  if[any (1<s 0) and NODE<>tag x; fail["FORG0006";"several atomic values have no boolean value"]];
  truth x}

/ Text is trimmed and searched by bytes, since like, ss and ssr read wildcards in their patterns.
isSpace:{x in " \t\r\n"}
trimmed:{[s] i:where not isSpace s; $[count i;first[i]_(1+last i)#s;""]}
occurrences:{[s;part]
  if[0=count part; :til 1+count s];
  i:where s=first part; i:i where i<=count[s]-count part; k:1;
  while[(0<count i) and k<count part; i:i where part[k]=s i+k; k+:1];
  i}
contains:{[s;part] 0<count occurrences[s;part]}
bytes:{"j"$"x"$x}
/ For each byte of UTF-8, the position of its character.
characterNumbers:{b:bytes x; totals (b<128) or b>191}
/ Symbols sort by code point. The marks keep the cast from trimming spaces.
symbolsOf:{[s] `${"\001",x,"\001"} each s}
/ Joins each run of n[i] strings.
joinedTexts:{[n;s]
  r:patch[count[n]#enlist "";n=1;s;starts n];
  patchPairs[r;n>1;{[s;low;n] raze each pieces[n;s ranges[low;n]]}[s];starts n;n]}
separated:{[s;separators]
  t:textOf s 1;
  joinedTexts[s 0;patchPairs[t;1<positionsOf s;{x,'y};separators rowsOf s;t]]}
