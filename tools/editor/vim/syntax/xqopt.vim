" xqopt's plans, signatures and rules.
if exists('b:current_syntax')
  finish
endif

syntax iskeyword @,48-57,_,-,192-255
syntax keyword xqoptDeclaration algebra class format import operator phase predicate rule sort
syntax keyword xqoptKeyword and as either holding if let matches not or prefer priority
syntax keyword xqoptStrategy bottom-up fixpoint once top-down
syntax match xqoptOperator /\<\u\k*/
syntax match xqoptHole /?\k\+/
syntax match xqoptVariable /\$\k\+/
syntax match xqoptNumber /\<\d\+\(\.\d*\)\?\([eE][-+]\?\d\+\)\?\>/
syntax match xqoptArrow /=>/
syntax match xqoptUri /Q{[^}]*}/
syntax region xqoptString start=/"/ skip=/\\./ end=/"/ oneline
syntax region xqoptString start=/`/ skip=/\\./ end=/`/ oneline
syntax match xqoptComment /#.*/ contains=@Spell
syntax match xqoptDoc /##.*/ contains=@Spell

highlight default link xqoptDeclaration Statement
highlight default link xqoptKeyword Keyword
highlight default link xqoptStrategy Constant
highlight default link xqoptOperator Type
highlight default link xqoptHole Identifier
highlight default link xqoptVariable Special
highlight default link xqoptNumber Number
highlight default link xqoptArrow Operator
highlight default link xqoptUri String
highlight default link xqoptString String
highlight default link xqoptComment Comment
highlight default link xqoptDoc SpecialComment

let b:current_syntax = 'xqopt'
