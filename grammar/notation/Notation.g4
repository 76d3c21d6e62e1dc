// Plans, signatures and rules share one notation: Op[static]{dependent}(inputs).
// Every decision needs one token of look-ahead, since each run parses from cold.
grammar Notation;

// The reader gives a word one of these types, except within [...], where any name may stand.
tokens {
    ALGEBRA, AND, AS, CLASS, CLAUSE, FORMAT, HOLDING, IF, IMPORT, LET, MATCHES, NOT, OPERATOR, OR, PHASE,
    PREDICATE, PREFER, PRIORITY, RULE, SORT,
    // `extend phase`, as one token. `replace rule` is one too, of type RULE.
    EXTEND_PHASE,
    // A whole `means` or `define` block. grammar/kernel reads its text when somebody needs it.
    MEANING, KERNEL_FUNCTION,
    // Likewise a whole `cost` block: under an operator, or on its own.
    COST_CLAUSE, COST,
    // These are keywords only where a line begins with such a declaration.
    FUNCTION, PROPERTY, TRANSLATE
}

planFile: (FORMAT NUMBER)? header? (IMPORT name)* definition* primary EOF;
header: ALGEBRA WORD;
definition: DEFINED_LABEL primary;

moduleFile: entry* EOF;
entry
    : FORMAT NUMBER
    | ALGEBRA WORD clause*
    | IMPORT name
    | sortEntry
    | operatorEntry
    | classEntry
    | predicateEntry
    | ruleEntry
    | phaseEntry
    | phaseExtension
    | caseEntry
    | translationEntry
    | KERNEL_FUNCTION
    | COST
    ;

name: WORD | STRING;

// A line of a declaration. The reader marks its first word, so that it needs no terminator.
clause: CLAUSE (clauseValue COMMA?)*;
clauseValue: WORD | STRING | NUMBER;

sortEntry: SORT WORD (EQUALS WORD (choice (BAR choice)*)?)?;
choice: WORD | QUOTED_WORD;

operatorEntry
    : OPERATOR WORD (LBRACKET statics=parameters RBRACKET)? (LBRACE dependents=parameters RBRACE)?
      (LPAREN inputs=parameters RPAREN)? COLON WORD (clause | MEANING | COST_CLAUSE)* (EQUALS term)?
    ;
parameters: (parameter (COMMA parameter)*)?;
parameter: WORD COLON WORD ELLIPSIS?;

classEntry: CLASS WORD EQUALS WORD (BAR WORD)*;

predicateEntry: PREDICATE WORD LPAREN (HOLE (COMMA HOLE)*)? RPAREN COLON conjunction;

ruleEntry: RULE WORD (PRIORITY NUMBER)? COLON term (ARROW | BOTH_WAYS) term guards*;
translationEntry: TRANSLATE term ARROW term guards*;
caseEntry
    : FUNCTION WORD LPAREN terms RPAREN ARROW term guards*
    | PROPERTY WORD LPAREN terms RPAREN guards*
    ;
guards: (IF | PREFER) conjunction;

conjunction: disjunction (COMMA disjunction)*;
disjunction: both (OR both)*;
both: condition (AND condition)*;
condition
    : NOT condition
    | LPAREN conjunction RPAREN
    | LET HOLE EQUALS term
    | primary (MATCHES term | (EQUALS | SYMBOL) primary)?
    ;

phaseEntry: PHASE WORD COLON WORD* LBRACE (WORD COMMA?)* RBRACE;
phaseExtension: EXTEND_PHASE WORD COLON? LBRACE (WORD COMMA?)* RBRACE;

term: alternative (BAR alternative)* (AS HOLE)?;
alternative: primary | ELLIPSIS | LPAREN term RPAREN;
primary
    : WORD operands
    | HOLE (ELLIPSIS | HOLDING alternative | (AT WORD)? operands)
    | WILDCARD ELLIPSIS?
    | VARIABLE | STRING | NUMBER | LABEL | QUOTED_WORD | SYMBOL | EQUALS
    ;
operands
    : (LBRACKET statics=terms RBRACKET)? (LBRACE dependents=terms RBRACE)?
      (LPAREN inputs=terms RPAREN)?
    ;
terms: (term (COMMA term)*)?;

ARROW: '=>';
AT: '@';
BAR: '|';
BOTH_WAYS: '<=>';
COLON: ':';
COMMA: ',';
ELLIPSIS: '...';
EQUALS: '=';
LBRACE: '{';
LBRACKET: '[';
LPAREN: '(';
RBRACE: '}';
RBRACKET: ']';
RPAREN: ')';
WILDCARD: '_';
SYMBOL: '!=' | '<' | '<=' | '>' | '>=' | '<<' | '>>' | '+' | '-' | '*';

DEFINED_LABEL: '@' [0-9]+ [ \t]* ':=';
LABEL: '@' [0-9]+;
HOLE: '?' Name;
VARIABLE: '$' (Name | Backquoted);
NUMBER: '-'? ([0-9]+ ('.' [0-9]*)? | '.' [0-9]+) ([eE] [+\-]? [0-9]+)?;
STRING: '"' (~["\\\n] | '\\' .)* '"';
QUOTED_WORD: Backquoted;
WORD: (Uri? Name (':' Name)? | Kind Parenthesized) [?*+]? | Uri '*' | '*:' Name;

COMMENT: '#' ~[\n]* -> skip;
SPACE: [ \t\n\u00A0]+ -> skip;
UNEXPECTED: .;

fragment Name: NameStart (NameStart | [0-9\-] | '.' (NameStart | [0-9]))*;
fragment NameStart: [a-zA-Z_] | ~[\u0000-\u007F\u00A0\u2018-\u201F];
fragment Uri: 'Q{' ~[{}\n]* '}';
fragment Backquoted: '`' (~[`\\\n] | '\\' .)* '`';
fragment Kind
    : 'node' | 'text' | 'comment' | 'element' | 'attribute' | 'item' | 'document-node'
    | 'processing-instruction' | 'empty-sequence'
    ;
fragment Parenthesized: '(' (~[()\n] | '(' ~[()\n]* ')')* ')';
