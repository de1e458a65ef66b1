vim.filetype.add({ extension = { sag = "sag" } })
