/ Constructors. Each adds one tree for each row to the node table, and gives their roots.

named:{[x;uri;prefix;local] count[x`none]#addNames[enlist uri;enlist prefix;enlist local]}
LETTERS:"_abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"
computedNames:{[code;x]
  if[not all tag[x] in UNTYPED,STR; fail["XPTY0004";"the name of a node must be one string"]];
  s:trimmed each textOf x; chars:"",raze s;
  if[any (chars in ":{") or 127<bytes chars;
    refuse "a computed name with a prefix or with characters beyond ASCII"];
  if[not all (chars in LETTERS,"0123456789.-"),(first each s) in LETTERS;
    fail[code;"a computed name is not valid"]];
  blank:count[s]#enlist "";
  addNames[blank;blank;s]}
nodeNames:{perDistinct[computedNames["XQDY0074"];x]}

leaves:{[kind;name;s]
  z:zeros s;
  box[NODE;til[count s]+addNodes key[nodes]!(z;z;z-1;z+kind;z+name;pooled s;z;z-1)]}
spaced:{[s] separated[mapItems[atomized;s];count[s 0]#enlist enlist " "]}
makeText:{[s] ?[0=s 0;NONE;leaves[TEXT;0;spaced s]]}
makeAttribute:{[name;parts]
  if[any (lexicalName each distinct name)~\:"xmlns";
    fail["XQDY0044";"an attribute cannot be called xmlns"]];
  leaves[ATTRIBUTE;name;{x,'spaced y}/[count[name]#enlist "";parts]]}
makeComment:{[s]
  s:spaced s;
  if[any {contains[x,"-";"--"]} each s;
    fail["XQDY0072";"a comment cannot contain '--' or end in '-'"]];
  leaves[COMMENT;0;s]}
makeInstruction:{[target;s]
  name:computedNames["XQDY0041";target];
  if[any {"xml"~lower x} each nameLocals name;
    fail["XQDY0064";"a processing instruction cannot be called 'xml'"]];
  s:{((isSpace[x],0b)?0b)_x} each spaced s;
  if[any contains[;"?>"] each s; fail["XQDY0026";"a processing instruction cannot contain '?>'"]];
  leaves[INSTRUCTION;name;s]}

kindsOf:{[x] patch[zeros x;NODE=tag x;{nodes[`kind] unbox x};x]}
/ Puts a space between adjacent atomic values, and the children of a document in its place.
contentPart:{[s]
  kind:kindsOf s 1;
  follows:(kind=0) and (1<positionsOf s) and 0=-1_1,kind;
  x:patch[s 1;follows;{newStrings " ",/:textOf x};s 1];
  if[not DOCUMENT in kind; :(s 0;x)];
  d:where kind=DOCUMENT; c:children[NOTEST;unbox x d]; i:where kind<>DOCUMENT;
  owner:i,d rowsOf c;
  (tally[count s 0;rowsOf[s] owner];(x[i],box[NODE;c 1]) grade owner)}
/ Makes one text node of each run of atomic values and text nodes, unless it has no text.
mergedText:{[s]
  textual:kindsOf[s 1] in 0,TEXT;
  if[not any textual; :s];
  head:textual and (1=positionsOf s) or not -1_0b,textual;
  i:where textual;
  merged:joinedTexts[tally["j"$sum head;-1+totals[head] i];textOf atomized s[1] i];
  x:@[s 1;where head;:;leaves[TEXT;0;merged]];
  filtered[(s 0;x);@[not textual;where head;:;0<lengths merged]]}
checkAttributes:{[kind;scope;s]
  is:ATTRIBUTE=kindsOf s 1;
  if[not any is; :(::)];
  if[kind=DOCUMENT; fail["XPTY0004";"a document cannot hold an attribute"]];
  if[any is and (1<positionsOf s) and not -1_0b,is;
    fail["XQTY0024";"an attribute comes after other content of its element"]];
  name:nodes[`name] unbox s[1] where is;
  expanded:perDistinct[{ranks symbolsOf nameUris[x],'" ",/:nameLocals x};name];
  if[count[name]>count distinct expanded+count[name]*rowsOf[s] where is;
    fail["XQDY0025";"an element gets an attribute twice"]];
  isBound:{[scope;id]
    p:namePrefixes id;
    (0=count p) or (p~"xml") or binding[p;nameUris id] in scope};
  if[not all isBound[scopes scope] each distinct name;
    refuse "an attribute whose prefix its new element does not declare"]}

/ A copied element inherits the namespaces of its new parent. It inherits the default one only if
/ it has a prefix.
inheritedScopes:{[scope;pre]
  if[scope=0; :nodes[`scope] pre];
  inherit:{[outer;k] own:scopes k div 2; addScope[outer;$[k mod 2;own except NODEFAULT;own]]};
  prefixed:(0<lengths namePrefixes) nodes[`name] pre;
  perDistinct[inherit[scopes scope]';prefixed+2*nodes[`scope] pre]}
/ A new root for each row, with copies of the trees in its content below it.
trees:{[kind;name;scope;parts]
  z:zeros name;
  s:$[count parts;mergedText concatenated contentPart each parts;(z;0#0)];
  checkAttributes[kind;scope;s];
  top:unbox s 1; n:1+nodes[`size] top; row:rowsOf s;
  size:tally[count z;row where n];
  root:count[nodes`size]+starts 1+size;
  shift:(count[nodes`size]+1+row+starts n)-top;
  pre:ranges[top;n]; tree:where n;
  copy:key[nodes]!value[nodes]@\:pre;
  copy[`level]:1+copy[`level]-nodes[`level;top] tree;
  copy[`parent]:?[pre=top tree;root row tree;copy[`parent]+shift tree];
  copy[`scope]:inheritedScopes[scope;pre];
  copy[`class]:count[pre]#-1;
  columns:(size;z;z-1;z+kind;name;z;z+scope;z-1),'value copy;
  addNodes key[nodes]!columns@\:grade root,pre+shift tree;
  box[NODE;root]}
/ `declared` has a prefix and a URI in turn.
makeElement:{[name;declared;parts]
  i:2*til count[declared] div 2;
  trees[ELEMENT;name;$[count i;addScope[scopes 0;binding'[declared i;declared i+1]];0];parts]}
makeDocument:{[s] trees[DOCUMENT;zeros s 0;0;enlist s]}
