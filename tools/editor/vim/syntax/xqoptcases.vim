" xqopt's regression cases. Queries, documents and results stay plain.
if exists('b:current_syntax')
  finish
endif

syntax include @xqoptNotation syntax/xqopt.vim
syntax sync match xqoptCaseSync grouphere NONE /^=== /

syntax match xqoptCaseFormat /^format \d\+/
syntax match xqoptCaseTitle /^=== .*/
syntax match xqoptCaseField /^\l\+\ze\s*:/
syntax match xqoptCaseComment /^#.*/ contains=@Spell
syntax region xqoptCaseText matchgroup=xqoptCaseSection start=/^--- .*/ end=/^\ze\%(===\|---\) /
syntax region xqoptCaseNotation matchgroup=xqoptCaseSection
      \ start=/^--- \%(plan\|rules\)\s*$/ start=/^--- \%(query\|same-plan\)\s*\ze\nalgebra /
      \ end=/^\ze\%(===\|---\) / keepend contains=@xqoptNotation

highlight default link xqoptCaseFormat Statement
highlight default link xqoptCaseTitle Title
highlight default link xqoptCaseField Keyword
highlight default link xqoptCaseComment Comment
highlight default link xqoptCaseSection PreProc

let b:current_syntax = 'xqoptcases'
