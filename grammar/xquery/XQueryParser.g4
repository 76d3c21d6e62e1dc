// XQuery 1.0, with the parts of XQuery 3 that docs/language.md lists.
// TokenClassifier has told keywords from names, so one token decides every choice. Keep it so:
// ANTLR then generates plain branches and never simulates the grammar, which is slow when cold.
parser grammar XQueryParser;

options { tokenVocab = XQueryLexer; }

module: version? (library prolog | prolog sequence) EOF;
version: XQUERY (VERSION STRING encoding? | encoding) ';';
encoding: ENCODING STRING;
library: MODULE NAMESPACE NAME '=' STRING ';';

// ---- Prolog

prolog: ((DECLARE declaration | IMPORT (moduleImport | schemaImport)) ';')*;
declaration
  : setter
  | DEFAULT (defaultSetter | defaultNamespace)
  | namespaceDeclaration
  | variableDeclaration
  | functionDeclaration
  | annotation+ (variableDeclaration | functionDeclaration)
  | contextDeclaration
  | optionDeclaration
  ;
annotation: '%' NAME ('(' (STRING | NUMBER) (',' (STRING | NUMBER))* ')')?;
setter
  : (BOUNDARY_SPACE | CONSTRUCTION) (PRESERVE | STRIP)
  | ORDERING (ORDERED | UNORDERED)
  | COPY_NAMESPACES (PRESERVE | NO_PRESERVE) ',' (INHERIT | NO_INHERIT)
  | BASE_URI STRING
  ;
defaultSetter: COLLATION STRING | ORDER EMPTY (GREATEST | LEAST);
defaultNamespace: (ELEMENT | FUNCTION) NAMESPACE STRING;
namespaceDeclaration: NAMESPACE NAME '=' STRING;
variableDeclaration: VARIABLE variable declaredType? (':=' single | EXTERNAL (':=' single)?);
contextDeclaration: CONTEXT ITEM declaredType? (':=' single | EXTERNAL (':=' single)?);
functionDeclaration
  : FUNCTION NAME '(' (parameter (',' parameter)*)? ')' declaredType? (enclosed | EXTERNAL)
  ;
parameter: variable declaredType?;
optionDeclaration: OPTION NAME STRING;
moduleImport: MODULE (NAMESPACE NAME '=')? STRING locations?;
schemaImport: SCHEMA (NAMESPACE NAME '=' | DEFAULT ELEMENT NAMESPACE)? STRING locations?;
locations: AT STRING (',' STRING)*;

// ---- Expressions

sequence: single (',' single)*;
single: flwor | quantified | typeswitch | switchExpression | conditional | operation;

flwor: (forClause | letClause) clause* RETURN single;
clause: forClause | letClause | whereClause | orderClause | groupClause | countClause;
forClause: FOR forBinding (',' forBinding)*;
forBinding: variable declaredType? (ALLOWING EMPTY)? position? IN single;
position: AT variable;
letClause: LET letBinding (',' letBinding)*;
letBinding: variable declaredType? ':=' single;
whereClause: WHERE single;
orderClause: STABLE? ORDER BY orderKey (',' orderKey)*;
orderKey: single (ASCENDING | DESCENDING)? (EMPTY (GREATEST | LEAST))? collation?;
groupClause: GROUP BY groupKey (',' groupKey)*;
groupKey: variable groupValue? collation?;
groupValue: declaredType? ':=' single;
collation: COLLATION STRING;
countClause: COUNT variable;

quantified: (SOME | EVERY) quantifiedBinding (',' quantifiedBinding)* SATISFIES single;
quantifiedBinding: variable declaredType? IN single;
typeswitch: TYPESWITCH '(' sequence ')' typeCase+ defaultCase;
typeCase: CASE (variable AS)? sequenceType RETURN single;
defaultCase: DEFAULT variable? RETURN single;
switchExpression: SWITCH '(' sequence ')' switchCase+ DEFAULT RETURN single;
switchCase: (CASE single)+ RETURN single;
conditional: IF '(' sequence ')' THEN single ELSE single;

// The normalizer applies precedence from a table. A rule for each level would cost every operand
// a dozen parse tree nodes.
operation: operand ((OPERATOR | '=' | '+' | '-') operand)*;
operand: ('+' | '-')* mapping arrow* cast? castable? treat? instanceOf?;
mapping: validate | extension | path ('!' path)*;
arrow: '=>' call;
cast: CAST AS singleType;
castable: CASTABLE AS singleType;
treat: TREAT AS sequenceType;
instanceOf: INSTANCE OF sequenceType;
validate: VALIDATE (LAX | STRICT)? enclosed;
extension: PRAGMA+ enclosed;

path: '/' (step (('/' | '//') step)*)? | '//'? step (('/' | '//') step)*;
step: axisStep | filter;
axisStep: ('..' | (AXIS '::' | '@')? (kindTest | NAME | WILDCARD | '*')) predicate*;
filter: primary predicate*;
predicate: '[' sequence ']';

primary
  : NUMBER | STRING | '.' | XML_COMMENT | XML_INSTRUCTION
  | variable | parenthesized | call | ordering | directElement | computedNode
  ;
variable: '$' NAME;
parenthesized: '(' sequence? ')';
call: FUNCTION_NAME '(' (single (',' single)*)? ')';
ordering: (ORDERED | UNORDERED) enclosed;
enclosed: '{' sequence? '}';

// ---- Constructors

directElement
  : TAG_OPEN NAME (SPACE directAttribute?)* (EMPTY_TAG_CLOSE | TAG_CLOSE content END_TAG)
  ;
// A value without quotes is a lenient reading.
directAttribute: NAME SPACE? '=' SPACE? (attributeValue | enclosed);
attributeValue: QUOTE (CHARACTERS | enclosed)* UNQUOTE;
content: (CHARACTERS | CDATA | XML_COMMENT | XML_INSTRUCTION | enclosed | directElement)*;
computedNode
  : (DOCUMENT | NEW_TEXT | NEW_COMMENT) enclosed
  | (NEW_ELEMENT | NEW_ATTRIBUTE | NEW_PROCESSING_INSTRUCTION) (NAME | '{' sequence '}') enclosed
  ;

// ---- Types

declaredType: AS sequenceType;
singleType: NAME '?'?;
sequenceType: EMPTY_SEQUENCE '(' ')' | (kindTest | ITEM '(' ')' | NAME) (OCCURRENCE | '?')?;
kindTest
  : (NODE | TEXT | COMMENT) '(' ')'
  | PROCESSING_INSTRUCTION '(' (NAME | STRING)? ')'
  | DOCUMENT_NODE '(' kindTest? ')'
  | ELEMENT '(' ((NAME | '*') (',' NAME '?'?)?)? ')'
  | ATTRIBUTE '(' ((NAME | '*') (',' NAME)?)? ')'
  | (SCHEMA_ELEMENT | SCHEMA_ATTRIBUTE) '(' NAME ')'
  ;
