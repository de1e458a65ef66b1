if vim.g.loaded_sag then
  return
end
vim.g.loaded_sag = true

if vim.fn.has("nvim-0.11") == 0 then
  vim.notify("sag needs Neovim 0.11 or later", vim.log.levels.WARN)
  return
end

vim.api.nvim_create_user_command("Sag", function(call)
  require("sag.commands").run(call.fargs)
end, {
  nargs = "+",
  desc = "Read a data file, or preview, run or cancel the induction of a grammar",
  complete = function(word, line)
    return require("sag.commands").complete(word, line)
  end,
})

local group = vim.api.nvim_create_augroup("sag", {})

vim.api.nvim_create_autocmd("LspAttach", {
  group = group,
  callback = function(event)
    local client = vim.lsp.get_client_by_id(event.data.client_id)
    if client and client.name == "sag" then
      vim.lsp.inlay_hint.enable(true, { bufnr = event.buf })
      require("sag.unnamed").on_attach(event.buf, client)
    end
  end,
})

if vim.g.sag_autostart ~= false and vim.g.sag_autostart ~= 0 then
  vim.lsp.enable("sag")
  -- Neovim only logs that a server is not installed.
  vim.api.nvim_create_autocmd("FileType", {
    group = group,
    pattern = "sag",
    once = true,
    callback = function()
      require("sag.server").check_installed()
    end,
  })
end
