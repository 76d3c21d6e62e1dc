/ Section 6.4 without the parent column: of all nodes below a context, those one level down.
below:{[pre]
  n:nodes[`size] pre; s:(n;ranges[pre+1;n]);
  filtered[s;nodes[`level;s 1]=1+nodes[`level;pre] rowsOf s]}
