" Shown until the server's semantic tokens arrive, and in previews and hovers, which get none.

if exists("b:current_syntax")
  finish
endif

syntax keyword sagKeyword import exists forall start constraint prefer emit if then as named for to
syntax keyword sagKeyword not xor XOR nat
syntax keyword sagBoolean true false
syntax match sagKeyword /\<\%(all\|any\|count\|str\|text\|char\|name\|maybe\|productions\|Productions\?\)\ze\s*(/

" Words that are keywords only in their own place.
syntax match sagKeyword /\<private\ze\s\+\%(let\>\|type\>\|exists\>\|\u\)/
syntax match sagKeyword /\<\%(type\|let\)\ze\s\+\w\+\s*[={]/
syntax match sagKeyword /\<bound\ze\s\+\d\|\<priority\ze\s\+-\=\d/
syntax match sagKeyword /\<takes\s\+\%(lines\|\%(raw\s\+\)\=files\)\>/
syntax match sagKeyword /\<choose\ze\s*"\%([^"\\]\|\\.\)*"\s*=/
syntax match sagKeyword /\<field\ze\s\+\w\+\s*[{:]/
syntax match sagKeyword /\<\%(joined\s\+by\|over\s\+outliers\)\>/
syntax match sagKeyword
      \ /\<\%(record\|heading\|gives\)\ze\%(\s*[("[]\|\s\+\%(\%(if\|then\|for\|to\|xor\|priority\|joined\)\>\)\@!\h\)/
syntax match sagKeyword /{\@1<=next\ze}\%({[^}]*}\)*::\@!/
syntax match sagKeyword /\%(\<for\s\+\w\+\s\+\)\@80<=in\>/

syntax match sagField /\<[a-z_]\w*\ze\%({[^}]*}\)*::\@!/
syntax match sagNonterminal /\<\%(Productions\?\s*(\)\@!\u\w*/
syntax match sagCopy /\<\u\w*\ze\%({[^}]*}\)*::/
syntax match sagNumber /\<\d\+\%(\%(\.\d\+\)\=%\|\>\)/
syntax match sagOperator /[-?|*+=<>!&^]/
syntax match sagEscape /\\\%([nrt\\"']\|u{\x\+}\)/ contained
syntax region sagString start=/\%(\<i\)\="/ skip=/\\./ end=/"/ contains=sagEscape
syntax match sagComment "//.*" contains=@Spell
syntax match sagDocComment "////\@!.*" contains=@Spell

syntax region sagExamples matchgroup=sagKeyword start=/\<examples\>/ matchgroup=NONE end=/}/
      \ contains=sagEntry,sagNumber,sagString,sagComment,sagDocComment
syntax keyword sagEntry positive negative lines raw files each file expect none tolerate contained

" Strings may span lines.
syntax sync fromstart

highlight default link sagKeyword Keyword
highlight default link sagEntry Keyword
highlight default link sagBoolean Boolean
highlight default link sagNonterminal Type
highlight default link sagCopy Include
highlight default link sagField Identifier
highlight default link sagNumber Number
highlight default link sagOperator Operator
highlight default link sagEscape SpecialChar
highlight default link sagString String
highlight default link sagComment Comment
highlight default link sagDocComment Comment

" The productions that the answer leaves out.
highlight default link sagLeftOut NonText
highlight default link @lsp.mod.inactive.sag sagLeftOut

highlight default link sagLens Special
highlight default link sagLensPass DiagnosticOk
highlight default link sagLensFail DiagnosticError

let b:current_syntax = "sag"
