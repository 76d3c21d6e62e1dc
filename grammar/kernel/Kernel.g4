// The kernel, in which operators state their meaning and the prover's lemmas are written.
// Every decision needs one token of look-ahead, since each run parses from cold.
grammar Kernel;

meaning: MEANS expression EOF;
definitions: definition* EOF;
definition: (DEFINE | LEMMA | MODEL) name LPAREN (parameter (COMMA parameter)*)? RPAREN EQUALS expression;
parameter: name (COLON name)?;

expression
    : FOR binding (COMMA binding)* (WHERE filter=disjunction)? (ORDER_BY key=disjunction)?
      COLON expression
    | (SOME | EVERY) binding (COMMA binding)* COLON expression
    | LET name EQUALS disjunction (COMMA name EQUALS disjunction)* COLON expression
    | IF expression THEN expression ELSE expression
    | disjunction (IMPLIES expression)?
    ;
binding: name (AT name)? IN disjunction;

disjunction: conjunction (OR conjunction)*;
conjunction: negation (AND negation)*;
negation: NOT negation | sum (relation=(EQUALS | DIFFERS | LESS | AT_MOST) sum)?;
sum: path (sign+=(PLUS | MINUS | MERGE) path)*;
path: primary suffix*;
suffix: LPAREN expressions RPAREN | DOT name;
primary
    : name
    | STRING | NUMBER | TRUE | FALSE
    | LPAREN expressions RPAREN
    | LBRACKET (disjunction COLON expression (COMMA disjunction COLON expression)*)? RBRACKET
    | LBRACE name COLON expression (COMMA name COLON expression)* RBRACE
    ;
expressions: (expression (COMMA expression)*)?;
name: NAME | QUOTED_NAME;

AND: 'and';
AT: 'at';
DEFINE: 'define';
ELSE: 'else';
EVERY: 'every';
FALSE: 'false';
FOR: 'for';
IF: 'if';
IMPLIES: 'implies';
IN: 'in';
LEMMA: 'lemma';
LET: 'let';
MEANS: 'means';
MODEL: 'model';
NOT: 'not';
OR: 'or';
ORDER_BY: 'order by';
SOME: 'some';
THEN: 'then';
TRUE: 'true';
WHERE: 'where';

AT_MOST: '<=';
COLON: ':';
COMMA: ',';
DIFFERS: '!=';
DOT: '.';
EQUALS: '=';
LBRACE: '{';
LBRACKET: '[';
LESS: '<';
LPAREN: '(';
MERGE: '++';
MINUS: '-';
PLUS: '+';
RBRACE: '}';
RBRACKET: ']';
RPAREN: ')';

NAME: [a-zA-Z_] [a-zA-Z_0-9\-]*;
QUOTED_NAME: '`' ~[`\n]+ '`';
NUMBER: [0-9]+;
STRING: '"' ~["\n]* '"';

COMMENT: '#' ~[\n]* -> skip;
SPACE: [ \t\n]+ -> skip;
UNEXPECTED: .;
