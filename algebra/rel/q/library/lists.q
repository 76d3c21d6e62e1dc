/ Errors, and the list idioms that all other parts use.

fail:{[code;message] 'code," ",message}
refuse:{[what] fail["REFUSED";"the q back end cannot express ",what]}
MOSTROWS:50000000

/ Replaces the items of r where mask holds by f of those of x. f never gets an empty list.
patch:{[r;mask;f;x] i:where mask; $[0=count i;r;count[i]=count r;f x;@[r;i;:;f x i]]}
patchPairs:{[r;mask;f;a;b] patch[r;mask;{[f;a;b;i] f[a i;b i]}[f;a;b];til count r]}
perDistinct:{[f;x] u:distinct x; f[u] u?x}
append:{x,y}
lengths:{"j"$count each x}
zeros:{count[x]#0}
totals:{"j"$sums x}
starts:{totals[x]-x}
/ How often each of 0 to n-1 occurs.
tally:{[n;x] $[count x;@[n#0;x;+;1];n#0]}
/ The runs of n[i] numbers from low[i] on, one after the other.
ranges:{[low;n]
  if[MOSTROWS<sum "f"$n; fail["XPDY0130";"a table has more than ",string[MOSTROWS]," rows"]];
  r:where n;
  (low-starts n)[r]+til count r}
/ Cuts x into lists of n[i] items.
pieces:{[n;x] {[x;low;n] x low+til n}[x]'[starts n;n]}

ranks:{u:distinct x; (iasc iasc u) u?x}
/ iasc for longs, with ties in their order, which peachq does not keep by itself.
grade:{[x]
  n:count x;
  if[2>n; :til n];
  iasc til[n]+n*$[1e18>n*("f"$max x)-min x;x-min x;ranks x]}
/ The rows in the order of some columns, the first column first. Ties keep their order.
sortedRows:{[n;cs] {x grade y x}/[til n;reverse cs]}
/ For each row, the first row that agrees with it in all columns.
groupsOf:{[n;cs] {k:y?y; k+:x*count y; k?k}/[n#0;cs]}

/ The grouping equi-join: the number of partners in r for each item of l, and where they are.
partners:{[l;r]
  u:distinct r; k:u?l; g:u?r; c:tally[1+count u;g];
  (c k;grade[g] ranges[starts[c] k;c k])}

/ A sequence for each row is a pair: the length of each, and all their items.
rowsOf:{where x 0}
positionsOf:{[s] 1+til[count s 1]-starts[s 0] rowsOf s}
filtered:{[s;mask] i:where mask; (tally[count s 0;rowsOf[s] i];s[1] i)}
mapItems:{[f;s] $[count s 1;(s 0;f s 1);s]}
concatenated:{[parts] (sum parts[;0];raze[parts[;1]] grade raze rowsOf each parts)}
