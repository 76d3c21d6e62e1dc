/ Path steps. An axis takes a node test and rows of the node table, and gives a sequence for each.

/ A node test is (kind; namespace; local name), with ANY for a wildcard.
ANY:0
NOTEST:(ANY;ANY;ANY)
testsName:{[test] not (ANY;ANY)~1_test}
/ For each name, whether it passes.
passingNames:{[test]
  fits:{[wanted;parts] $[ANY~wanted;count[parts]#1b;parts~\:wanted]};
  fits[test 1;nameUris] and fits[test 2;nameLocals]}
passes:{[test;pre]
  r:$[ANY~test 0;count[pre]#1b;nodes[`kind;pre]=test 0];
  $[testsName test;r and passingNames[test] nodes[`name] pre;r]}
passesAsContent:{[test;pre]
  $[test[0] in ANY,ATTRIBUTE;passes[test;pre] and ATTRIBUTE<>nodes[`kind] pre;passes[test;pre]]}
tested:{[test;s] filtered[s;passes[test;s 1]]}
single:{[pre] (count[pre]#1;pre)}
ends:{[pre] 1+pre+nodes[`size] pre}

/ Children and attributes: the equi-join with the parent column, which is grouped only once.
byParent:childCounts:childStarts:0#0
below:{[pre]
  if[count[byParent]<=max pre;
    p:1+nodes`parent; c:tally[1+count p;p];
    byParent::grade p; childCounts::1_c; childStarts::1_starts c];
  (childCounts pre;byParent ranges[childStarts pre;childCounts pre])}
/ The nodes from low[i] to before high[i]. The name filter comes first, in one pass over the
/ name column, so that other nodes are never listed.
between:{[test;low;high]
  base:min low; names:base _ max[high]#nodes`name;
  found:base+$[testsName test;where names in where passingNames test;til count names];
  found:found where passesAsContent[test;found];
  before:1+found bin low-1; n:(1+found bin high-1)-before;
  (n;found ranges[before;n])}

selves:{[test;pre] tested[test;single pre]}
children:{[test;pre] s:below pre; filtered[s;passesAsContent[test;s 1]]}
attributes:{[test;pre] s:below pre; tested[test;filtered[s;ATTRIBUTE=nodes[`kind] s 1]]}
descendants:{[test;pre] between[test;pre+1;ends pre]}
parents:{[test;pre] p:nodes[`parent] pre; tested[test;filtered[single p;p>=0]]}
ancestors:{[test;pre]
  s:single pre; found:enlist (zeros pre;0#0);
  while[count s 1;
    p:nodes[`parent] s 1; s:filtered[(s 0;p);p>=0];
    found:enlist[tested[test;s]],found];
  concatenated found}
orSelf:{[axis;test;pre] concatenated (selves[test;pre];axis[test;pre])}
siblings:{[side;test;pre]
  p:nodes[`parent] pre; has:(p>=0) and ATTRIBUTE<>nodes[`kind] pre;
  if[not any has; :(zeros pre;0#0)];
  s:children[test;p where has]; s:(@[zeros pre;where has;:;s 0];s 1);
  filtered[s;side[s 1;pre rowsOf s]]}
following:{[test;pre] between[test;ends pre;ends rootsOf pre]}
preceding:{[test;pre] s:between[test;rootsOf pre;pre]; filtered[s;ends[s 1]<=pre rowsOf s]}

/ The order within a sequence does not matter, since a table is a bag.
stepsAlong:{[axis]
  $[axis=`child;children;axis=`attribute;attributes;axis=`self;selves;axis=`parent;parents;
    axis=`descendant;descendants;axis=`descendantOrSelf;orSelf descendants;
    axis=`ancestor;ancestors;axis=`ancestorOrSelf;orSelf ancestors;
    axis=`followingSibling;siblings[>];axis=`precedingSibling;siblings[<];
    axis=`following;following;preceding]}
