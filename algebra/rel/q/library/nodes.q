/ The node table, which holds all documents and constructed trees, and its loading from CSV. A node
/ is its row, so no lookup searches.

ELEMENT:1; ATTRIBUTE:2; TEXT:3; COMMENT:4; INSTRUCTION:5; DOCUMENT:6
/ A root's parent is -1. val is a row of texts, name one of the names, and scope one of the scopes.
/ class is the number in the data guide, and -1 for a constructed node.
nodes:`size`level`parent`kind`name`val`scope`class!8#enlist 0#0
addNodes:{[t] n:count nodes`size; nodes::key[nodes]!value[nodes],'t key nodes; n}

nameUris:namePrefixes:nameLocals:enlist ""
addNames:{[uris;prefixes;locals]
  n:count nameUris;
  nameUris::nameUris,uris; namePrefixes::namePrefixes,prefixes; nameLocals::nameLocals,locals;
  n+til count uris}
lexicalName:{[id] $[count namePrefixes id;namePrefixes[id],":";""],nameLocals id}

/ A scope lists the namespaces of an element, each as the text of its declaration.
binding:{[prefix;uri]
  `$"xmlns",$[count prefix;":";""],prefix,"=\"",first[escaped[INATTRIBUTE;enlist uri]],"\""}
boundPrefixes:{`${(x?"=")#x} each string x}
NODEFAULT:`$"xmlns=\"\""
scopes:enlist enlist NODEFAULT
addScope:{[outer;own]
  if[count own; outer:own,outer where not boundPrefixes[outer] in boundPrefixes own];
  if[count[scopes]=i:(scopes~\:outer)?1b; scopes::scopes,enlist outer];
  i}

/ The quoted fields of a CSV file, and its lines without them. 0: alone would end a row at a line
/ end within quotes.
readCsv:{[path;header]
  p:"\"" vs "c"$@[read1;`$":",path;{[path;e] fail["FODC0002";"cannot read ",path]}[path]];
  if[not (header,"\n")~(1+count header)#first p;
    fail["FODC0002";path," is not a file of xqopt shred"]];
  n:count[p] div 2; quoted:p 1+2*til n; bare:p 2*til n+1;
  heads:where 0<lengths n#bare; runs:(1_heads,n)-heads;
  unquote:{[quoted;low;n] "\"" sv/:pieces[n;quoted ranges[low;n]]}[quoted];
  (patchPairs[quoted heads;runs>1;unquote;heads;runs];1_-1_"\n" vs raze bare)}
loadNames:{[prefix]
  f:first readCsv[prefix,"_names.csv";"id,uri,prefix,local"]; i:3*til count[f] div 3;
  first addNames[f i;f i+1;f i+2]}
loadScopes:{[prefix;size]
  f:readCsv[prefix,"_namespaces.csv";"pre,prefix,uri"]; scope:zeros size;
  if[0=count f 1; :scope];
  at:first ("J  ";",")0:f 1; i:2*til count at; declared:binding'[f[0] i;f[0] i+1];
  declare:{[size;at;declared;scope;pre]
    @[scope;pre+til 1+size pre;:;addScope[scopes scope pre;declared where at=pre]]};
  declare[size;at;declared]/[scope;asc distinct at]}
loadDocument:{[prefix]
  f:readCsv[prefix,".csv";"pre,size,level,parent,kind,name,value,guide"];
  c:("JJJJJJ J";",")0:f 1; i:grade c 0;
  if[not (c[0;i]~til count i) and count[i]=1+c[1] first i;
    fail["FODC0002";prefix,".csv lacks some nodes"]];
  val:@[zeros i;where ELEMENT<>c 4;:;pooled f 0];
  name:0^loadNames[prefix]+c[5] i;
  parent:-1^count[nodes`size]+c[3] i;
  addNodes key[nodes]!(c[1] i;c[2] i;parent;c[4] i;name;val i;loadScopes[prefix;c[1] i];c[6] i)}

/ For each source of the plan, (its document node; ::), or (NONE; the error) if it cannot be loaded.
/ That is raised only where the plan reads it. The script's arguments replace the first prefixes.
documents:()
loadSources:{[prefixes]
  given:(("-"=first each .z.x,enlist "--")?1b)#.z.x;
  prefixes:given,count[given]_prefixes;
  if[0=count prefixes; :(::)];
  u:symbolsOf prefixes; i:u?u; own:where i=til count i;
  documents::(@[{(box[NODE;loadDocument x];::)};;{(NONE;x)}] each prefixes own) own?i;}
document:{[x;k] d:documents k; if[NONE=d 0; 'd 1]; count[x`none]#d 0}

rootsOf:{[pre] {p:nodes[`parent] x; ?[p<0;x;p]}/[pre]}
/ Rows of texts.
stringValues:{[pre]
  gather:{s:descendants[(TEXT;ANY;ANY);x]; pooled joinedTexts[s 0;texts nodes[`val] s 1]};
  patch[nodes[`val] pre;nodes[`kind;pre] in ELEMENT,DOCUMENT;gather;pre]}
typedValues:{[x]
  pre:unbox x;
  box[?[nodes[`kind;pre] in COMMENT,INSTRUCTION;STR;UNTYPED];stringValues pre]}
