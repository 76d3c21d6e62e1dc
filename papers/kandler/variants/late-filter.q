/ Section 6.3 without the early filter: all nodes below each context are listed, and then tested.
descendants:{[test;pre]
  n:nodes[`size] pre; s:(n;ranges[pre+1;n]);
  filtered[s;passesAsContent[test;s 1]]}
