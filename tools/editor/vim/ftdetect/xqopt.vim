autocmd BufRead,BufNewFile *.plan setlocal filetype=xqopt
" Other programs use these extensions too, so the content decides. A new file is typed once saved.
autocmd BufRead,BufWritePost *.rules,*.sig
      \ if search('\v^(algebra \l|import ["a-z]|class \u|operator \u|(rule|phase) \S+( priority|\s*:)|predicate \S+\()', 'cnw')
      \ | setlocal filetype=xqopt | endif
autocmd BufRead,BufWritePost *.cases
      \ if search('^format \d', 'cnw') | setlocal filetype=xqoptcases | endif
