vim.bo.commentstring = "// %s"
vim.bo.comments = ":///,://"
vim.opt_local.formatoptions:remove("t")
vim.opt_local.formatoptions:append("croql")
vim.bo.suffixesadd = ".sag"
-- As the formatter indents.
vim.bo.expandtab = true
vim.bo.shiftwidth = 2
vim.bo.softtabstop = -1

vim.b.undo_ftplugin = "setlocal commentstring< comments< formatoptions< suffixesadd<"
  .. " expandtab< shiftwidth< softtabstop<"
