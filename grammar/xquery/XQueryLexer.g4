// The tokens of XQuery, over UTF-8 bytes. XQuery reserves no word, so every word is a NAME here.
// TokenClassifier then gives a token the type that its position calls for, and enters the TAG mode
// at a `<` where an operand may start.
lexer grammar XQueryLexer;

// Assigned by TokenClassifier. A keyword is spelled as its type, in lower case and with hyphens.
tokens {
  AXIS, FUNCTION_NAME, OCCURRENCE, TAG_OPEN,
  AS, ALLOWING, ASCENDING, AT, ATTRIBUTE, BASE_URI, BOUNDARY_SPACE, BY, CASE, CAST, CASTABLE, COLLATION,
  COMMENT, CONSTRUCTION, CONTEXT, COPY_NAMESPACES,
  COUNT, DECLARE, DEFAULT, DESCENDING, DOCUMENT,
  DOCUMENT_NODE, ELEMENT, ELSE, EMPTY, EMPTY_SEQUENCE, ENCODING, EVERY, EXTERNAL, FOR, FUNCTION,
  GREATEST, GROUP, IF, IMPORT, IN, INHERIT, INSTANCE, ITEM, LAX, LEAST, LET, MODULE, NAMESPACE,
  NO_INHERIT, NO_PRESERVE, NODE, OF, OPTION, ORDER, ORDERED, ORDERING, PRESERVE,
  PROCESSING_INSTRUCTION, RETURN, SATISFIES, SCHEMA, SCHEMA_ATTRIBUTE, SCHEMA_ELEMENT, SOME, STABLE,
  STRICT, STRIP, SWITCH, TEXT, THEN, TREAT, TYPESWITCH, UNORDERED, VALIDATE, VARIABLE, VERSION,
  WHERE, XQUERY,
  // The keywords that start computed constructors; the same words above start kind tests.
  NEW_ATTRIBUTE, NEW_COMMENT, NEW_ELEMENT, NEW_PROCESSING_INSTRUCTION, NEW_TEXT
}

WHITESPACE: Space -> skip;
COMMENT_OPEN: '(:' -> pushMode(IN_COMMENT);

NAME: QName | BracedUri NCName;
WILDCARD: NCName ':*' | '*:' NCName | BracedUri '*';
NUMBER: (Digits ('.' Digits?)? | '.' Digits) ([eE] [+\-]? Digits)?;
STRING: '"' (~'"' | '""')* '"' | '\'' (~'\'' | '\'\'')* '\'';
PRAGMA: '(#' .*? '#)';
XML_COMMENT: XmlComment;
XML_INSTRUCTION: XmlInstruction;
UNCLOSED: '"' | '\'' | '(#' | '<!--' | '<?';

// Also `<`, `*` and words such as `div`, where they follow an operand.
OPERATOR: '!=' | '<=' | '<<' | '>' | '>=' | '>>' | '|' | '||';
LESS: '<';
STAR: '*';
EQUALS: '=';
PLUS: '+';
MINUS: '-';
BANG: '!';
ARROW: '=>';
ASSIGN: ':=';
COLONS: '::';
SLASH: '/';
SLASHES: '//';
DOT: '.';
DOTS: '..';
AT_SIGN: '@';
DOLLAR: '$';
QUESTION: '?';
PERCENT: '%';
COMMA: ',';
SEMICOLON: ';';
OPEN_PAREN: '(';
CLOSE_PAREN: ')';
OPEN_BRACKET: '[';
CLOSE_BRACKET: ']';
OPEN_BRACE: '{';
CLOSE_BRACE: '}';
STRAY: .;

// Every non-ASCII byte arrives as U+007F; TokenClassifier checks the characters themselves.
fragment NCName: [A-Za-z_\u007F] [A-Za-z_\u007F0-9.\-]*;
fragment QName: NCName (':' NCName)?;
fragment BracedUri: 'Q{' ~[{}]* '}';
fragment Digits: [0-9]+;
fragment Space: [ \t\r\n]+;
fragment XmlComment: '<!--' .*? '-->';
fragment XmlInstruction: '<?' .*? '?>';

mode IN_COMMENT;
NESTED_COMMENT: '(:' -> skip, pushMode(IN_COMMENT);
COMMENT_CLOSE: ':)' -> skip, popMode;
COMMENT_TEXT: (~[(:]+ | [(:]) -> skip;

mode TAG;
TAG_NAME: QName -> type(NAME);
SPACE: Space;
TAG_EQUALS: [=] -> type(EQUALS);
QUOTE: '"' -> pushMode(IN_QUOTES);
APOSTROPHE: '\'' -> type(QUOTE), pushMode(IN_APOSTROPHES);
TAG_BRACE: [{] -> type(OPEN_BRACE);
TAG_CLOSE: '>' -> mode(CONTENT);
EMPTY_TAG_CLOSE: '/>' -> popMode;
TAG_STRAY: . -> type(STRAY);

mode IN_QUOTES;
UNQUOTE: '"' -> popMode;
CHARACTERS: (~["<{}] | '""' | '{{' | '}}')+;
QUOTES_BRACE: [{] -> type(OPEN_BRACE);
QUOTES_STRAY: . -> type(STRAY);

mode IN_APOSTROPHES;
APOSTROPHES_END: '\'' -> type(UNQUOTE), popMode;
APOSTROPHES_TEXT: (~['<{}] | '\'\'' | '{{' | '}}')+ -> type(CHARACTERS);
APOSTROPHES_BRACE: [{] -> type(OPEN_BRACE);
APOSTROPHES_STRAY: . -> type(STRAY);

mode CONTENT;
CONTENT_TEXT: (~[<{}] | '{{' | '}}')+ -> type(CHARACTERS);
CDATA: '<![CDATA[' .*? ']]>';
CONTENT_COMMENT: XmlComment -> type(XML_COMMENT);
CONTENT_INSTRUCTION: XmlInstruction -> type(XML_INSTRUCTION);
CONTENT_UNCLOSED: ('<![CDATA[' | '<!--' | '<?') -> type(UNCLOSED);
END_TAG: '</' QName Space? '>' -> popMode;
CONTENT_TAG: [<] -> type(TAG_OPEN), pushMode(TAG);
CONTENT_BRACE: [{] -> type(OPEN_BRACE);
CONTENT_STRAY: ('</' | '}') -> type(STRAY);
