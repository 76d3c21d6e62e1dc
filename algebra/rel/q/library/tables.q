/ The operators of the algebra. A table is a dictionary of columns. Its column `none` is all empty
/ cells, and keeps the number of rows when no other is left. A table whose evaluation failed is the
/ text of its error, which is raised only when a result depends on that table.

unit:enlist[`none]!enlist enlist NONE
failed:{10h=type x}
needed:{if[failed x; 'x]; x}
height:{count x`none}
columnsOf:{[t;names] $[count names;t (),names;()]}
withColumn:{[t;name;cells] t,enlist[name]!enlist cells}
gathered:{[t;rows] key[t]!value[t]@\:rows}
emptyTable:{[names] n:`none,(0#`),names; n!count[n]#enlist 0#0}

/ Table number n: the columns `keep` of operator f applied to t. An error gets "@n " in front.
on:{[n;t;keep;f]
  if[failed t; :t];
  if[0=height t; :emptyTable keep];
  located:{[n;e] $["@"=first e;e;"@",string[n]," ",e]}[n];
  @[{[keep;f;t] keep!f[t] keep}[`none,(0#`),keep;f];t;located]}
/ The same for a join, which is empty if one side is, even if the other has failed.
onBoth:{[n;l;r;keep;f] $[$[failed r;0b;0=height r];emptyTable keep;on[n;l;keep;f r]]}

project:{[t] t}
literalTable:{[position;item;tags;s;t]
  x:newStrings s; n:count x;
  x:{[tags;x;to] patch[x;tags=to;cast to;x]}[n#tags]/[x;INT,DEC,DBL];
  withColumn[withColumn[gathered[t;n#0];position;1+til n];item;x]}
selectRows:{[f;t] gathered[t;where f t]}
/ Equal items in a pool may be different longs. This gives each the long of the first.
identities:{[x]
  firsts:{x groupsOf[count x;(tag x;symbolsOf textOf x)]};
  patch[x;(x>=box[DEC;0]) and x<box[NODE;0];perDistinct firsts;x]}
groupsBy:{[t;names] groupsOf[height t;identities each columnsOf[t;names]]}
sortedBy:{[t;names] gathered[t;sortedRows[height t;columnsOf[t;names]]]}
distinctRows:{[names;t] gathered[t;where til[height t]=groupsBy[t;names]]}
/ The list of inputs starts with ::, or q would make one table of dictionaries with the same keys.
unionAll:{[names;inputs;t]
  add:{[inputs;t;i] key[t]!value[t],'needed[inputs i] key t}[inputs];
  add/[emptyTable names;1_til count inputs]}

/ One long for the keys of each left row and of each right row.
jointKeys:{[names;l;r]
  cs:identities each columnsOf[l;names],'columnsOf[r;names];
  g:$[1=count names;first cs;groupsOf[height[l]+height r;cs]];
  (height[l]#g;height[l]_g)}
paired:{[l;r;s] gathered[l;rowsOf s],gathered[r;s 1]}
equiJoin:{[names;r;l] paired[l;r;partners . jointKeys[names;l;needed r]]}
hasPartner:{[names;l;r] k:jointKeys[names;l;needed r]; k[0] in k 1}
semiJoin:{[names;r;l] gathered[l;where hasPartner[names;l;r]]}
difference:{[names;r;l] gathered[l;where not hasPartner[names;l;r]]}

/ Sorts the right side by key and value, so that the partners of a left row are one range.
rangePartners:{[op;k;a;b]
  o:ordinals[DBL in tag a,b;a,b]; n:count o; g:raze k;
  base:n*ranks g; code:base+ranks o; la:count a;
  i:where NAN<>la _ o; i:i grade code la+i; sorted:code la+i;
  low:$[op in `lt`le`eq;la#code+op=`lt;la#base];
  high:$[op in `gt`ge`eq;la#code+op<>`gt;la#base+n];
  low:1+sorted bin low-1; matches:(NAN<>la#o)*(1+sorted bin high-1)-low;
  (matches;i ranges[low;matches])}
/ Whether all pairs of values compare in the same way.
isUniform:{[a;b]
  $[1<count distinct family a,b;0b;NODE<=tag first a;0b;
    not DBL in tag a,b;1b;all[DBL=tag a] or all DBL=tag b]}
thetaJoin:{[kind;op;names;left;right;r;l]
  l:gathered[l;where NONE<>l left]; r:gathered[r;where NONE<>needed[r] right];
  l:semiJoin[names;r;l]; r:semiJoin[names;l;r];
  if[0=height l; :l,r];
  a:l left; b:r right; k:jointKeys[names;l;r];
  $[kind=`node;[a:nodeNumbers a; b:nodeNumbers b];[a:atomized a; b:atomized b]];
  if[kind=`general;
    numbers:all DBL>=tag a; a:untypedAs[DBL;all DBL>=tag b;a]; b:untypedAs[DBL;numbers;b]];
  if[(op<>`ne) and isUniform[a;b]; :paired[l;r;rangePartners[op;k;a;b]]];
  s:partners . k;
  paired[l;r;filtered[s;TRUE=$[kind=`general;generalCompare;valueCompare][op;a rowsOf s;b s 1]]]}

stepJoin:{[name;axis;test;context;code;t]
  t:gathered[t;where NONE<>t context]; x:t context;
  if[0=count x; :withColumn[t;name;x]];
  if[any NODE<>tag x; fail[code;"a step starts from a value that is not a node"]];
  s:stepsAlong[axis][test;unbox x];
  withColumn[gathered[t;rowsOf s];name;box[NODE;s 1]]}

guideStepJoin:{[name;axis;test;context;code;classes;t]
  t:stepJoin[name;axis;test;context;code;t];
  gathered[t;where nodes[`class;unbox t name] in classes]}

denseNumbers:{[g;cs]
  i:sortedRows[count g;enlist[g],cs]; head:differ g i;
  r:totals {[i;new;c] new or differ c i}[i]/[head;cs];
  @[g;i;:;1+r-maxs r*head]}
rowNumber:{[name;partition;order;t]
  withColumn[t;name;denseNumbers[groupsBy[t;partition];columnsOf[t;order]]]}
/ A key is (1 or -1 for its direction; 1 or -1 for where empty cells go; its cells).
sortKey:{[g;k]
  x:k 2;
  if[mixesFamilies[g;x]; fail["XPTY0004";"the keys of order by cannot be compared"]];
  o:ordinalsWithin[g;x];
  k[0]*?[x=NONE;k[1]*8*UNIT;?[o=NAN;k[1]*7*UNIT;o]]}
rankRows:{[name;partition;f;t]
  g:groupsBy[t;partition];
  withColumn[t;name;denseNumbers[g;sortKey[g] each f t]]}
equalityKeys:{[g;x]
  o:ordinalsWithin[g;x]; i:where DBL>tag x;
  if[not groupsOf[count i;(g i;o i)]~groupsOf[count i;(g i;ordinals[0b;x i])];
    refuse "the grouping of different numbers that are equal as doubles"];
  (family x;o)}
classify:{[name;position;partition;values;t]
  t:sortedBy[t;position]; g:groupsBy[t;partition];
  cs:enlist[g],raze equalityKeys[g] each columnsOf[t;values];
  withColumn[t;name;t[position] groupsOf[count g;cs]]}

/ A content is (name; item; keys; order; table). It adds a sequence for each row of the loop t.
withContent:{[t;c]
  r:needed c 4; r:sortedBy[gathered[r;where NONE<>r c 1];c 3];
  s:partners . jointKeys[c 2;t;r];
  withColumn[t;c 0;(s 0;r[c 1] s 1)]}
compute:{[name;f;t] withColumn[t;name;f t]}
aggregate:{[name;contents;f;t] withColumn[t;name;f withContent/[t;contents]]}
/ Trees stand in the order of their creation, which should be that of the iterations.
twig:{[name;names;contents;f;t] aggregate[name;contents;f;sortedBy[t;names]]}
expand:{[position;item;contents;f;t]
  s:f withContent/[t;contents];
  withColumn[withColumn[gathered[t;rowsOf s];position;positionsOf s];item;s 1]}
