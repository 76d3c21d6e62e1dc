autocmd BufRead,BufNewFile *.plan setfiletype xqopt
" Other programs use these extensions too, so the content decides.
autocmd BufRead *.rules,*.sig if search('^\(algebra \|rule \S*\( priority\|:\)\)', 'nw') | setlocal filetype=xqopt | endif
