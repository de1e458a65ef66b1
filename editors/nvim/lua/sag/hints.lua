--- Neovim 0.11 draws inlay hints once for each version of a buffer, so it misses those that change when a
--- job ends. A second refresh makes it draw them.

local M = {}

---@type lsp.Handler
function M.on_hints(failure, hints, context)
  local buffer = context.bufnr
  if not (hints and buffer and vim.api.nvim_buf_is_loaded(buffer)) then
    return
  end
  local digest = vim.fn.sha256(vim.inspect(hints))
  vim.lsp.handlers["textDocument/inlayHint"](failure, hints, context)
  if vim.b[buffer].sag_hints ~= digest then
    vim.b[buffer].sag_hints = digest
    vim.lsp.handlers["workspace/inlayHint/refresh"](nil, nil, context)
  end
end

return M
