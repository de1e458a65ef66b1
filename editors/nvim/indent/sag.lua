vim.bo.indentexpr = "v:lua.require'sag.indent'.of_line(v:lnum)"
vim.bo.indentkeys = "0},0?,0<Bar>,!^F,o,O"

vim.b.undo_indent = "setlocal indentexpr< indentkeys<"
