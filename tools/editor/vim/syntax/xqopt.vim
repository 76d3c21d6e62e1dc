" xqopt's plans, signatures and rules.
if exists('b:current_syntax')
  finish
endif

syntax iskeyword @,48-57,_,-,192-255
" These words declare only at the start of a line; `predicate` also names parameters.
syntax match xqoptDeclaration /^\s*\zs\%(algebra\|class\|extend\s\+phase\|replace\s\+rule\|format\|import\|operator\|rule\|sort\)\ze\s/
      \ nextgroup=xqoptName skipwhite
syntax match xqoptDeclaration /^\s*\zs\%(predicate\|property\|function\)\ze\s\+\k\+\s*(/ nextgroup=xqoptName skipwhite
syntax match xqoptDeclaration /^\s*\zsphase\ze\s/ nextgroup=xqoptPhase skipwhite
syntax match xqoptDeclaration /^\%(translate\|cost\)\ze\s/
syntax match xqoptName /\<\K\k*/ contained
syntax match xqoptPhase /\k\+\s*:/ contained contains=xqoptName nextgroup=xqoptStrategy skipwhite
syntax keyword xqoptStrategy bottom-up final fixpoint once search top-down contained nextgroup=xqoptStrategy skipwhite
syntax keyword xqoptKeyword and if let matches not or prefer priority
syntax match xqoptPatternWord /\<\%(as\|holding\)\ze\s\|\<either\ze(/
" Among statics a keyword is a name like any other, as in Call[not].
syntax region xqoptStatics start=/\[/ end=/]/
      \ contains=xqoptStatics,xqoptPatternWord,xqoptOperator,xqoptHole,xqoptVariable,xqoptLabel,xqoptNumber,xqoptUri,xqoptString,xqoptComment
syntax match xqoptOperator /\<\u\k*/
syntax match xqoptHole /?\k\+\%(\.\k\+\)*/
syntax match xqoptVariable /\$\k\+\%(\.\k\+\)*/
syntax match xqoptLabel /@\d\+/
syntax match xqoptNumber /\<-\?\d\+\%(\.\d*\)\?\%([eE][-+]\?\d\+\)\?/
syntax match xqoptArrow /<\?=>/
syntax match xqoptUri /Q{[^{}]*}/
syntax region xqoptString start=/"/ skip=/\\./ end=/"/ oneline
syntax region xqoptString start=/`/ skip=/\\./ end=/`/ oneline
syntax match xqoptComment /#.*/ contains=@Spell
syntax match xqoptDoc /##.*/ contains=@Spell

highlight default link xqoptDeclaration Statement
highlight default link xqoptName Function
highlight default link xqoptKeyword Keyword
highlight default link xqoptPatternWord Keyword
highlight default link xqoptStrategy Constant
highlight default link xqoptOperator Type
highlight default link xqoptHole Identifier
highlight default link xqoptVariable Special
highlight default link xqoptLabel Label
highlight default link xqoptNumber Number
highlight default link xqoptArrow Operator
highlight default link xqoptUri String
highlight default link xqoptString String
highlight default link xqoptComment Comment
highlight default link xqoptDoc SpecialComment

let b:current_syntax = 'xqopt'
